// Package volume tells whether the file system that holds a file stores its mode.
// Those of Windows and DOS do not, and show one mode for all their files.
package volume

import (
	"io/fs"
	"sync"
)

// A kind is what a file system does with modes.
type kind uint8

const (
	keepsModes kind = iota
	noModes
	// fuseDisk is a disk behind FUSE that does not name its format: NTFS or exFAT.
	fuseDisk
)

// A Table reads the list of mounts when it first needs it. The zero Table is ready
// for concurrent use.
type Table struct {
	once  sync.Once
	kinds map[uint64]kind // by device
}

// KeepsMode reports whether a change to the mode of a file would last. ignoresCase
// tells whether its directory does that. A file that is not on a disk keeps its mode.
func (t *Table) KeepsMode(info fs.FileInfo, ignoresCase bool) bool {
	switch t.kindOf(info) {
	case noModes:
		return false
	case fuseDisk:
		// ntfs-3g stores modes if it is told to, and otherwise shows 777.
		return !ignoresCase && info.Mode().Perm() != 0o777
	default:
		return true
	}
}
