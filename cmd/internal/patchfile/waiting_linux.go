package patchfile

import (
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// patchInPipe looks at a copy of what the pipe holds.
func patchInPipe(pipe *os.File) bool {
	await(pipe)
	r, w, err := os.Pipe()
	if err != nil {
		return false
	}
	defer r.Close()
	_, err = unix.Tee(int(pipe.Fd()), int(w.Fd()), peekSize, unix.SPLICE_F_NONBLOCK)
	_ = w.Close()
	start, _ := io.ReadAll(r)
	return err == nil && seemsPatch(start)
}
