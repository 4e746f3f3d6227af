// Package openfiles knows two things that can keep a file from being opened: the
// limit on open files, and another program's lease.
package openfiles

import (
	"errors"
	"syscall"
)

// Workers returns how many goroutines may work on files at once, if each holds
// about a dozen open. That leaves half of the limit to the rest of the program.
func Workers() int { return max(Limit()/24, 1) }

// PastLease calls open with flags that include O_NONBLOCK, as a guard against named
// pipes. That flag also makes the call fail on a file that Samba or an NFS server
// has leased. Only a regular file answers so, and it is then opened without the
// flag, which waits until the lease is given up.
func PastLease[T any](flags int, open func(flags int) (T, error)) (T, error) {
	file, err := open(flags)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return open(flags &^ syscall.O_NONBLOCK)
	}
	return file, err
}
