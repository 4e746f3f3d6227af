// Package hugepage allocates large buffers that are about to be filled. The
// faults of small pages can cost several times as much as reading a file.
package hugepage

import "runtime"

// worthwhile is half a huge page.
const worthwhile = 1 << 20

// Make is make([]byte, n).
func Make(n int) []byte { return Slice[byte](n) }

// Reserve has the next n bytes of the heap, whatever they come to hold, lie on huge
// pages. It costs a garbage collection.
func Reserve(n int) {
	if runtime.GOOS == "linux" {
		advise(make([]byte, n))
		runtime.GC() // Go uses freed addresses before it asks for new ones.
	}
}
