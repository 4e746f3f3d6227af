package volume

import (
	"io/fs"
	"syscall"
)

func (t *Table) kindOf(info fs.FileInfo) kind {
	if _, onDisk := info.Sys().(*syscall.Win32FileAttributeData); onDisk {
		return noModes
	}
	return keepsModes
}
