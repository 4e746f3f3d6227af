package dirfs

import (
	"math/bits"
	"sync/atomic"
	"syscall"

	"golang.org/x/sys/unix"
)

// released has a bit for each descriptor that is done with but still open. The
// lowest free number is always the next to be given out, so they lie in runs,
// and one system call closes a run.
var released atomic.Uint64

// mostReleased leaves room in the 64 descriptors that a process starts with. To
// make more, the kernel has to wait for all processors.
const mostReleased = 40

// release closes a descriptor that was only read, by the next Flush at the latest.
func release(fd int) {
	if fd >= 64 {
		_ = syscall.Close(fd)
	} else if bits.OnesCount64(released.Or(1<<fd)) >= mostReleased {
		Flush()
	}
}

// Flush finishes closing the files that Twins have read.
func Flush() {
	for set := released.Swap(0); set != 0; {
		first := bits.TrailingZeros64(set)
		end := first + bits.TrailingZeros64(^(set >> first))
		if unix.CloseRange(uint(first), uint(end-1), 0) != nil { // as before Linux 5.9
			for fd := first; fd < end; fd++ {
				_ = syscall.Close(fd)
			}
		}
		set = set >> end << end
	}
}
