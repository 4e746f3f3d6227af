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

// fence, which is never touched, lies behind the reserved bytes. Without it, a larger
// buffer would start in them and run on beyond. Go would take all of it for used, and
// clear it on small pages before any advice could be given.
var fence []byte //nolint:unused // It only has to stay alive.

// fenceSize is the step by which the heap grows, so the fence fits in no earlier gap.
const fenceSize = 4 << 20

// Reserve has the next n bytes of the heap, whatever they come to hold, lie on huge
// pages. It costs a garbage collection.
func Reserve(n int) {
	if allowed && runtime.GOOS == "linux" {
		reserved := make([]byte, n)
		fence = make([]byte, fenceSize)
		advise(reserved)
		runtime.KeepAlive(reserved) // until the fence has its place
		runtime.GC()                // Go uses freed addresses before it asks for new ones.
	}
}
