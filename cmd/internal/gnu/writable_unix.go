//go:build unix

package gnu

import (
	"io/fs"

	"golang.org/x/sys/unix"
)

func writable(name string, _ fs.FileInfo) bool { return unix.Access(name, unix.W_OK) == nil }
