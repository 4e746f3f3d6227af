package walk

import (
	"math/bits"
	"sync/atomic"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/mkpatch/mkpatch/internal/sys/openfiles"
)

// A batchCloser closes the files that twins have read, many at a time. The lowest free
// number is always the next descriptor to be given out, so they lie in runs, and
// one system call closes a run. It is safe for concurrent use.
type batchCloser struct {
	most    int           // how many descriptors may wait
	waiting atomic.Uint64 // has a bit for each
}

// newCloser returns a batchCloser, which has to be flushed in the end.
func newCloser() *batchCloser {
	// most leaves room in the 64 descriptors that a process starts with. To make
	// more, the kernel has to wait for all processors.
	const most, plenty = 40, 1024
	if openfiles.Limit() < plenty {
		return &batchCloser{}
	}
	return &batchCloser{most: most}
}

func (c *batchCloser) close(fd int) {
	if c.most == 0 || fd >= 64 {
		_ = syscall.Close(fd) // it was only read
	} else if bits.OnesCount64(c.waiting.Or(1<<fd)) >= c.most {
		c.Flush()
	}
}

// Flush closes all that is waiting.
func (c *batchCloser) Flush() {
	for set := c.waiting.Swap(0); set != 0; {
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
