package walk

import (
	"io/fs"
	"slices"
	"strings"
)

// A child is something in a directory.
type child struct {
	Name string
	Type fs.FileMode
}

// readDir returns the mode of a directory, and its entries sorted by name. For the
// root, ".", the mode may lack its permissions.
func readDir(fsys fs.FS, dir string) (mode fs.FileMode, entries []child, err error) {
	ok := false
	if d, onDisk := fsys.(DirFS); onDisk {
		mode, entries, ok = d.quickList(dir)
	}
	if !ok {
		mode, entries, err = plainList(fsys, dir)
	}
	slices.SortFunc(entries, func(a, b child) int { return strings.Compare(a.Name, b.Name) })
	return mode, entries, err
}

func plainList(fsys fs.FS, dir string) (fs.FileMode, []child, error) {
	children, err := fs.ReadDir(fsys, dir)
	if err != nil {
		return 0, nil, err
	}
	entries := make([]child, len(children))
	for i, c := range children {
		entries[i] = child{c.Name(), c.Type()}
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
