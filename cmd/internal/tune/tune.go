// Package tune sets Go's runtime for a command's work. The settings hold for the
// whole process, so the public packages never use it.
package tune

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"

	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
)

// Every command imports this package, and no public package can.
func init() { hugepage.Allow() }

// headroom is how much garbage should gather between two collections. Go's own
// rule, as much as is in use, is too little for a small heap and too much for a
// large one.
const headroom = 32 << 20

// ForTrees suits the comparing of two trees.
func ForTrees() {
	// Unless one of its processors is idle, Go takes them away from threads in a
	// system call and wakes other threads. Trees are mostly system calls.
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 1)
	pace(limits{100, mostPercent})
}

// ForFiles suits the comparing of two files, which together have size bytes.
func ForFiles(size int64) {
	const heapPerByte = 8 // where lines are short
	if heapPerByte*size >= smallestHeap {
		Expect(heapPerByte * size)
		pace(limits{100, mostPercent})
	}
}

// ForPatches suits reading and applying patches. They and their plan stay in
// memory to the end, so the larger they are, the sooner garbage is collected.
func ForPatches() { pace(limits{4, 100}) }

const (
	// smallestHeap is what Go takes any smaller heap for, when it paces collections.
	smallestHeap = 4 << 20
	mostPercent  = 100 * headroom / smallestHeap
)

// limits bound the garbage, as percentages of the heap in use.
type limits struct{ least, most int }

// pace sets how much garbage may gather: less where the process is short of memory.
// What the user has set in the environment stays.
func pace(l limits) {
	if os.Getenv("GOMEMLIMIT") == "" {
		left, _ := memory.Left()
		held := measure("/memory/classes/total:bytes") - measure("/memory/classes/heap/released:bytes")
		debug.SetMemoryLimit(int64(held) + left/4*3)
	}
	if os.Getenv("GOGC") != "" {
		return
	}
	if current.Swap(&l) == nil {
		keepHeadroom(struct{}{})
	} else {
		setPercent()
	}
}

// current holds the limits that were set last.
var current atomic.Pointer[limits]

// keepHeadroom paces the collector now and after each collection.
func keepHeadroom(struct{}) {
	setPercent()
	runtime.AddCleanup(new([64]byte), keepHeadroom, struct{}{})
}

func setPercent() {
	l := current.Load()
	percent := int(100 * headroom / max(measure("/gc/heap/live:bytes"), smallestHeap))
	debug.SetGCPercent(min(max(percent, l.least), l.most))
}

func measure(metric string) uint64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

var reserved sync.Once

// Expect says that the heap is about to grow by size bytes. The first time that
// this is much, it is given huge pages, which spares thousands of page faults.
func Expect(size int64) {
	const least, most = 16 << 20, 96 << 20
	if size >= least {
		reserved.Do(func() {
			// Under a tight limit, the addresses may be needed for one large buffer.
			if left, _ := memory.Left(); left > 8*most {
				hugepage.Reserve(int(min(size, most)))
			}
		})
	}
}
