package volume

import (
	"io/fs"
	"syscall"
)

// A Table needs no list of mounts here, since none of them stores modes.
type Table struct{}

func (t *Table) kindOf(info fs.FileInfo) kind {
	if _, onDisk := info.Sys().(*syscall.Win32FileAttributeData); onDisk {
		return noModes
	}
	return keepsModes
}
