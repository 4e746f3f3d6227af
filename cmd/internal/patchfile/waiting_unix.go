//go:build linux || darwin

package patchfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// pipeHasData gives the program at the other end, which may have started together
// with this one, a moment to write.
func pipeHasData(pipe *os.File) bool {
	const milliseconds = 200
	fds := []unix.PollFd{{Fd: int32(pipe.Fd()), Events: unix.POLLIN}}
	for {
		if _, err := unix.Poll(fds, milliseconds); !errors.Is(err, unix.EINTR) {
			break
		}
	}
	// Poll cannot tell data from the end of the input on every system.
	n, err := unix.IoctlGetInt(int(pipe.Fd()), bytesToRead)
	return err == nil && n > 0
}
