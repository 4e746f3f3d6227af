// Package volume tells whether the file system that holds a file stores its mode.
// Those of Windows and DOS do not, and show one mode for all their files.
package volume

import "io/fs"

// A kind is what a file system does with modes.
type kind uint8

const (
	keepsModes kind = iota
	noModes
	// fuseDisk is a disk behind FUSE that does not name its format: NTFS or exFAT.
	fuseDisk
)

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
