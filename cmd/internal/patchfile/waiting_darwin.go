package patchfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// patchInPipe takes anything in the pipe for a patch, since it cannot be looked at.
func patchInPipe(pipe *os.File) bool {
	const fionread = 0x4004667f // package unix lacks it
	await(pipe)
	n, err := unix.IoctlGetInt(int(pipe.Fd()), fionread)
	return err == nil && n > 0
}
