//go:build unix && !linux

package dirfs

import "syscall"

// release closes a descriptor that was only read.
func release(fd int) { _ = syscall.Close(fd) }
