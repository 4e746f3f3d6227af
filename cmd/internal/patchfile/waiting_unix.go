//go:build linux || darwin

package patchfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// await gives the program at the other end of a pipe, which may have started together
// with this one, a moment to write.
func await(pipe *os.File) {
	const milliseconds = 200
	fds := []unix.PollFd{{Fd: int32(pipe.Fd()), Events: unix.POLLIN}}
	for {
		if _, err := unix.Poll(fds, milliseconds); !errors.Is(err, unix.EINTR) {
			return
		}
	}
}
