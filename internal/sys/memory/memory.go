// Package memory asks, before much memory is taken, whether the process may have
// it. Go cannot recover from an allocation that fails, and a cgroup kills a process
// that goes over its limit.
package memory

import (
	"fmt"
	"math"
	"runtime"
	"sync"

	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
)

// slack is kept free for all that is too small to ask for.
const slack = 8 << 20

// An Error says that some work needs more memory than the process may have.
type Error struct {
	Need, Left int64
	Limit      string // which limit it is
}

func (e *Error) Error() string {
	return fmt.Sprintf("not enough memory: this needs %d MiB more, and %s leaves %d MiB", (e.Need-1)>>20+1, e.Limit, e.Left>>20)
}

// asking keeps two goroutines from being promised the same memory.
var asking sync.Mutex

// Check returns an *Error unless the process may take n more bytes.
func Check(n int64) error {
	if n < slack {
		return nil
	}
	asking.Lock()
	defer asking.Unlock()
	return check(n)
}

// Resize returns n bytes: those of buf if it has room, and else new ones, if the
// process may take them.
func Resize(buf []byte, n int64) ([]byte, error) {
	if n <= int64(cap(buf)) || n < slack {
		return hugepage.Resize(buf, int(n)), nil
	}
	asking.Lock()
	defer asking.Unlock()
	if err := check(n); err != nil {
		return nil, err
	}
	return hugepage.Make(int(n)), nil
}

func check(n int64) error {
	if left, _ := Left(); n <= left {
		return nil
	}
	runtime.GC()
	if left, limit := Left(); n > left {
		return &Error{Need: n, Left: left, Limit: limit}
	}
	return nil
}

// Left returns how much more the process may take, and the limit that says so.
func Left() (left int64, limit string) {
	left, limit = math.MaxInt, "the size of a pointer"
	for _, r := range rooms(heapNow()) {
		if r.left < left {
			left, limit = r.left, r.limit
		}
	}
	return max(left-slack, 0), limit
}

// A room is what one limit leaves.
type room struct {
	limit string
	left  int64
}

// A heap is the memory that Go has taken from the system: in use, or free again.
type heap struct{ used, free int64 }

// heapNow does without runtime/metrics, which builds a map at the start of every run.
func heapNow() heap {
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return heap{used: int64(m.Sys - m.HeapIdle), free: int64(m.HeapIdle)}
}
