// Package tune sets Go's runtime for a command's work. The settings hold for the
// whole process, so the public packages never use it.
package tune

import "runtime"

// headroom is how much garbage may gather between two collections, at the least.
const headroom = 32 << 20

// ForManyFiles suits work on thousands of files, until done is called.
func ForManyFiles() (done func()) {
	// Unless one of its processors is idle, Go takes them away from threads in a
	// system call and wakes other threads. Trees are mostly system calls.
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 1)
	// Go collects when the heap has doubled, which for a small one is all the
	// time. This counts as heap, but is never touched and so takes no memory.
	ballast := make([]byte, headroom)
	return func() { runtime.KeepAlive(ballast) }
}
