//go:build unix && !linux

package walk

import "syscall"

func (*batchCloser) close(fd int) { _ = syscall.Close(fd) } // it was only read
