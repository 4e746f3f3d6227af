//go:build !unix

package walk

import (
	"io/fs"
	"os"
)

// Open opens a file for reading, with few system calls. It does not wait for the writer of a pipe.
func Open(path string) (fs.File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return f, nil
}

// sameFile is os.SameFile, also for the files that a DirFS has opened.
func sameFile(a, b fs.FileInfo) bool { return os.SameFile(a, b) }

// SameDevice reports whether two special files stand for the same device.
func SameDevice(_, _ fs.FileInfo) bool { return true }
