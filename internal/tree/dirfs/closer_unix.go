//go:build unix && !linux

package dirfs

import "syscall"

func (*Closer) close(fd int) { _ = syscall.Close(fd) } // it was only read
