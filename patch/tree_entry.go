package patch

import (
	"cmp"
	"io/fs"
)

// A treeEntry is something found in a tree. The zero value stands for nothing.
type treeEntry struct {
	path string
	// mode has its permission bits only once the entry has been looked at.
	mode  fs.FileMode
	empty bool // a directory with nothing in it
}

func (e treeEntry) isRegular() bool { return e.path != "" && e.mode.IsRegular() }

// carried returns e if a patch can hold it, and else nothing.
func (e treeEntry) carried() treeEntry {
	if e.mode.IsRegular() || e.mode.Type() == fs.ModeSymlink {
		return e
	}
	return treeEntry{}
}

func (e treeEntry) gitMode() Mode {
	switch {
	case e.path == "":
		return 0
	case e.mode.Type() == fs.ModeSymlink:
		return Symlink
	case e.mode&0o100 != 0:
		return Executable
	}
	return Regular
}

// A pathPair is what the two trees hold at one path, or the ends of a rename.
type pathPair struct {
	old, new   treeEntry
	similarity int // of a rename
}

func (p pathPair) path() string { return cmp.Or(p.new.path, p.old.path) }
