// Package hugepage allocates large buffers that are about to be filled. The
// faults of small pages can cost several times as much as reading a file.
//
// The advice stays with the heap after a buffer is gone, and so changes the whole
// process. None is given until a command calls [Allow].
package hugepage

import "runtime"

// worthwhile is half a huge page.
const worthwhile = 1 << 20

var allowed bool

// Allow switches the advice on. It has to be called before any goroutine starts.
func Allow() { allowed = true }

// Make is make([]byte, n).
func Make(n int) []byte { return Slice[byte](n) }

// Reserve has the next n bytes of the heap, whatever they come to hold, lie on huge
// pages. It costs a garbage collection.
func Reserve(n int) {
	if allowed && runtime.GOOS == "linux" {
		advise(make([]byte, n))
		runtime.GC() // Go uses freed addresses before it asks for new ones.
	}
}
