// Package tune sets Go's runtime for a command's work. The settings hold for the
// whole process, so the public packages never use it.
package tune

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"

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
	pace(limits{100, mostPercent}, true)
}

// ForFiles suits the comparing of two files, which together have size bytes.
func ForFiles(size int64) {
	const heapPerByte = 8 // where lines are short
	if heapPerByte*size >= smallestHeap {
		Expect(heapPerByte * size)
		pace(limits{100, mostPercent}, true)
	}
}

// ForLargeFiles suits the comparing of two files of which only the differences are held.
// How much that is, is not known, so no huge pages are set aside.
func ForLargeFiles() { pace(limits{50, mostPercent}, true) }

// ForPatches suits reading and applying patches. They and their plan stay in
// memory to the end, so the larger they are, the sooner garbage is collected.
func ForPatches() { pace(forPatches, false) }

var forPatches = limits{4, 100}

// ForStowedPatches is ForPatches, from now on, for patches whose hunks are read again
// and again. That leaves a small heap and much garbage.
func ForStowedPatches() {
	forPatches.least = 50
	ForPatches()
}

const (
	// smallestHeap is what Go takes any smaller heap for, when it paces collections.
	smallestHeap = 4 << 20
	mostPercent  = 100 * headroom / smallestHeap
)

// limits bound the garbage, as percentages of the heap in use.
type limits struct{ least, most int }

// pacing is the state of the settings.
var pacing = struct {
	sync.Mutex
	limits   limits // those that were asked for last
	percent  int    // as it is set
	begun    bool   // the settings have been made
	watching bool   // afterCollection is due
}{percent: 100}

// pace sets how much garbage may gather. Unless that is urgent, it waits for the first
// collection, which a small job never comes to.
func pace(l limits, urgent bool) {
	pacing.Lock()
	defer pacing.Unlock()
	if pacing.limits = l; urgent || pacing.begun {
		setLimit()
		setPercent()
	}
	if !pacing.watching {
		watch()
	}
}

func watch() {
	pacing.watching = true
	runtime.AddCleanup(new([64]byte), afterCollection, struct{}{})
}

func afterCollection(struct{}) {
	pacing.Lock()
	defer pacing.Unlock()
	if !pacing.begun {
		setLimit()
	}
	setPercent()
	watch()
}

// setLimit has less garbage gather where the process is short of memory. Like
// setPercent, it leaves alone what the user has set in the environment.
func setLimit() {
	if pacing.begun = true; os.Getenv("GOMEMLIMIT") == "" {
		var m runtime.MemStats
		runtime.ReadMemStats(&m)
		left, _ := memory.Left()
		debug.SetMemoryLimit(int64(m.Sys-m.HeapReleased) + left/4*3)
	}
}

func setPercent() {
	if os.Getenv("GOGC") != "" {
		return
	}
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	live := m.NextGC * 100 / uint64(100+pacing.percent)
	pacing.percent = min(max(int(100*headroom/max(live, smallestHeap)), pacing.limits.least), pacing.limits.most)
	debug.SetGCPercent(pacing.percent)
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
