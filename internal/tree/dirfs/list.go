package dirfs

import (
	"io/fs"
	"slices"
	"strings"
)

// An Entry is something in a directory.
type Entry struct {
	Name string
	Type fs.FileMode
}

// List returns the mode of a directory, and its entries sorted by name. For the
// root, ".", the mode may lack its permissions.
func List(fsys fs.FS, dir string) (mode fs.FileMode, entries []Entry, err error) {
	ok := false
	if d, onDisk := fsys.(FS); onDisk {
		mode, entries, ok = d.quickList(dir)
	}
	if !ok {
		mode, entries, err = plainList(fsys, dir)
	}
	slices.SortFunc(entries, func(a, b Entry) int { return strings.Compare(a.Name, b.Name) })
	return mode, entries, err
}

func plainList(fsys fs.FS, dir string) (fs.FileMode, []Entry, error) {
	children, err := fs.ReadDir(fsys, dir)
	if err != nil {
		return 0, nil, err
	}
	entries := make([]Entry, len(children))
	for i, child := range children {
		entries[i] = Entry{child.Name(), child.Type()}
	}
	if dir == "." {
		return fs.ModeDir, entries, nil
	}
	info, err := fs.Stat(fsys, dir)
	if err != nil {
		return 0, nil, err
	}
	return info.Mode(), entries, nil
}
