// Package tune sets Go's runtime for a command's work. The settings hold for the
// whole process, so the public packages never use it.
package tune

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/mkpatch/mkpatch/internal/hugepage"
)

// ForManyFiles suits work on thousands of files. It is best called while the heap
// is still small.
func ForManyFiles() {
	// Unless one of its processors is idle, Go takes them away from threads in a
	// system call and wakes other threads. Trees are mostly system calls.
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 1)
	hugepage.Reserve(96 << 20)
}

// headroom is how much garbage should gather between two collections. Go's own
// rule, as much as is in use, is too little for a small heap and too much for a
// large one.
const headroom = 32 << 20

// CollectSeldom gives a small heap its headroom, until done is called.
func CollectSeldom() (done func()) {
	// This counts as in use, but is never touched and so takes no memory.
	ballast := make([]byte, headroom)
	return func() { runtime.KeepAlive(ballast) }
}

// CollectEarly limits the headroom of a large heap whose content is there to stay.
func CollectEarly() {
	const leastPercent = 15
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(heap)
	if size := heap[0].Value.Uint64(); size > headroom {
		debug.SetGCPercent(max(int(100*headroom/size), leastPercent))
	}
}
