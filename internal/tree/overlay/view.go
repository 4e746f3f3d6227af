package overlay

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// A view is a planned tree as an fs.FS. It never changes, and keeps nothing
// that it looks up, so goroutines can share it.
type view struct {
	base    fs.FS
	planned entries
	// gained holds, for each directory with planned files below it, the names in
	// it that are such files or lead to them.
	gained map[string][]string
	// lost holds the directories with a removed file below them.
	lost map[string]bool
	// remade holds those that are new, though the base has them in another spelling.
	remade map[string]bool
}

// FS returns the tree as a commit of the changes so far would leave it.
func (t *Tree) FS() fs.FS {
	if spelled, err := t.Spelled(); err == nil { // Changes has reported any error.
		t = spelled
	}
	v := &view{base: t.fsys, remade: t.remade, planned: maps.Clone(t.planned), gained: map[string][]string{}, lost: map[string]bool{}}
	for name, e := range v.planned {
		if e.Exists() {
			v.gain(name)
		} else if was, _ := t.Original(name); was.Exists() {
			for dir := range Parents(name) {
				v.lost[dir] = true
			}
		}
	}
	return v
}

func (v *view) gain(name string) {
	dir := path.Dir(name)
	if v.gained[dir] == nil && dir != "." {
		v.gain(dir)
	}
	v.gained[dir] = append(v.gained[dir], path.Base(name))
}

// A node is something that exists in a view, at a path without symbolic links.
type node struct {
	path  string
	entry Entry       // if it is a planned file or link
	info  fs.FileInfo // if it is the base's own; a new directory has neither
}

func (n node) kind() fs.FileMode {
	switch {
	case n.info != nil:
		return n.info.Mode().Type()
	case n.entry.Kind == txn.Symlink:
		return fs.ModeSymlink
	case n.entry.Exists():
		return 0
	}
	return fs.ModeDir
}

func (v *view) root() (n node, err error) {
	if n.path = "."; v.base != nil {
		n.info, err = fs.Stat(v.base, ".")
	}
	return n, err
}

// child returns what a directory holds under a name, or fs.ErrNotExist.
func (v *view) child(dir node, name string) (node, error) {
	n := node{path: path.Join(dir.path, name)}
	var touched bool
	if n.entry, touched = v.planned.find(n.path); n.entry.Exists() {
		return n, nil
	}
	// A new directory may stand where the base has a link: nothing shows through.
	err := fs.ErrNotExist
	if dir.info != nil {
		n.info, err = fs.Lstat(v.base, n.path)
	}
	wasDir := err == nil && n.info.IsDir()
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
	case v.gained[n.path] != nil:
		if err = nil; !wasDir || v.remade[n.path] {
			n.info = nil
		}
	case touched && !wasDir:
		err = fs.ErrNotExist
	case wasDir && v.lost[n.path]:
		var left []fs.DirEntry
		if left, err = v.list(n); err == nil && len(left) == 0 {
			err = fs.ErrNotExist
		}
	}
	return n, err
}

// list returns the entries of a directory, in order.
func (v *view) list(dir node) (entries []fs.DirEntry, err error) {
	if dir.info != nil {
		if entries, err = fs.ReadDir(v.base, dir.path); err != nil {
			return nil, err
		}
	}
	// The base's entries stand, but for those at or above a change.
	changed := slices.Clone(v.gained[dir.path])
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool {
		name := path.Join(dir.path, e.Name())
		_, touched := v.planned.find(name)
		if touched = touched || v.lost[name] || v.gained[name] != nil; touched {
			changed = append(changed, e.Name())
		}
		return touched
	})
	slices.Sort(changed)
	for _, name := range slices.Compact(changed) {
		if n, err := v.child(dir, name); err == nil {
			entries = append(entries, dirEntry{n})
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	slices.SortFunc(entries, func(a, b fs.DirEntry) int { return strings.Compare(a.Name(), b.Name()) })
	return entries, nil
}

// find returns the node that a name leads to. It follows the links among the
// name's directories, and with follow one at its end too.
func (v *view) find(name string, follow bool) (node, error) {
	if !fs.ValidPath(name) {
		return node{}, fs.ErrInvalid
	}
	root, err := v.root()
	trail, links := []node{root}, 0 // from the root down to where the search is
	for rest := strings.Split(name, "/"); len(rest) > 0 && err == nil; {
		at, part := trail[len(trail)-1], rest[0]
		rest = rest[1:]
		switch {
		case at.kind() != fs.ModeDir:
			return node{}, errNotDir
		case part == "" || part == ".":
			continue
		case part == ".." && len(trail) == 1:
			return node{}, errLeavesRoot
		case part == "..":
			trail = trail[:len(trail)-1]
			continue
		}
		if at, err = v.child(at, part); err != nil || at.kind() != fs.ModeSymlink || len(rest) == 0 && !follow {
			trail = append(trail, at)
			continue
		}
		if links++; links > maxLinks {
			return node{}, syscall.ELOOP
		}
		var target string
		if target, err = v.target(at); path.IsAbs(filepath.ToSlash(target)) || filepath.VolumeName(target) != "" {
			return node{}, errLeavesRoot
		}
		rest = append(strings.Split(filepath.ToSlash(target), "/"), rest...)
	}
	return trail[len(trail)-1], err
}

var (
	errLeavesRoot = unsafe("a symbolic link leads out of the root")
	errNotDir     = fmt.Errorf("%w: part of the name is not a directory", fs.ErrNotExist)
)

// target returns what a symbolic link holds.
func (v *view) target(link node) (string, error) {
	if link.info != nil {
		return fs.ReadLink(v.base, link.path)
	}
	data, err := link.entry.Read(nil)
	return string(data), err
}
