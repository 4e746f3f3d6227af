// Package overlay holds a tree as it is planned to be: a file system that is
// only read, with changes laid over it in memory.
package overlay

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"syscall"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// A Tree is a planned tree. Its paths are those that Resolve returns. It is for
// one goroutine at a time.
type Tree struct {
	fsys    fs.FS
	stored  map[string]*stored
	planned map[string]Entry
	below   map[string]int // for each directory, the planned files below it
}

// Over returns the tree that fsys holds, with no changes yet. If fsys is nil,
// the tree is empty.
func Over(fsys fs.FS) *Tree {
	return &Tree{fsys: fsys, stored: map[string]*stored{}, planned: map[string]Entry{}, below: map[string]int{}}
}

// Clone returns a tree that can be changed apart from t. The two share what they
// look up in the file system.
func (t *Tree) Clone() *Tree {
	return &Tree{fsys: t.fsys, stored: t.stored, planned: maps.Clone(t.planned), below: maps.Clone(t.below)}
}

// lookup returns what the file system holds at name, following no link.
func (t *Tree) lookup(name string) (*stored, error) {
	if s := t.stored[name]; s != nil {
		return s, nil
	}
	s := &stored{fsys: t.fsys, path: name}
	reachable := t.fsys != nil
	if dir := path.Dir(name); dir != "." {
		parent, err := t.lookup(dir)
		if err != nil {
			return nil, err
		}
		reachable = parent.isDir()
	}
	if reachable {
		info, err := fs.Lstat(t.fsys, name)
		switch {
		case err == nil:
			s.info = info
		case !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ENOTDIR):
			return nil, err
		}
	}
	t.stored[name] = s
	return s, nil
}

// Get returns the file or link at name. Anything else counts as absent.
func (t *Tree) Get(name string) (Entry, error) {
	if e, ok := t.planned[name]; ok {
		return e, nil
	}
	return t.Original(name)
}

// Original is Get for the tree without its changes.
func (t *Tree) Original(name string) (Entry, error) {
	s, err := t.lookup(name)
	if err != nil {
		return Entry{}, err
	}
	return s.entry(), nil
}

// Set puts e at name; the zero Entry removes what is there. Where nothing was,
// ask Obstacle first.
func (t *Tree) Set(name string, e Entry) {
	if was := t.planned[name].Exists(); was != e.Exists() {
		step := 1
		if was {
			step = -1
		}
		for dir := range Parents(name) {
			t.below[dir] += step
		}
	}
	t.planned[name] = e
}

// Obstacle says what keeps a file from being made at name, where Get finds
// nothing. It is empty if nothing does.
func (t *Tree) Obstacle(name string) (string, error) {
	for at := name; at != "."; at = path.Dir(at) {
		e, err := t.Get(at)
		if err != nil {
			return "", err
		}
		s, err := t.lookup(at)
		switch {
		case err != nil:
			return "", err
		case e.Exists():
			return at + " is not a directory", nil
		case s.info != nil && !s.isDir() && !s.entry().Exists():
			return at + " is a special file", nil
		}
	}
	full, err := t.holdsFiles(name)
	if full {
		return name + " is a directory", err
	}
	return "", err
}

// holdsFiles reports whether anything but directories remains below dir.
func (t *Tree) holdsFiles(dir string) (bool, error) {
	if t.below[dir] > 0 {
		return true, nil
	}
	if s, err := t.lookup(dir); err != nil || !s.isDir() {
		return false, err
	}
	found := false
	err := fs.WalkDir(t.fsys, dir, func(name string, d fs.DirEntry, err error) error {
		if _, removed := t.planned[name]; err == nil && !d.IsDir() && !removed {
			found = true
			return fs.SkipAll
		}
		return err
	})
	return found, err
}

// Touched returns the paths that were Set, in order.
func (t *Tree) Touched() []string { return slices.Sorted(maps.Keys(t.planned)) }

// Changes returns what turns the file system into the planned tree. Paths that
// end as they began are left out.
func (t *Tree) Changes() ([]txn.Change, error) {
	var changes []txn.Change
	for _, name := range t.Touched() {
		s, err := t.lookup(name)
		if err != nil {
			return nil, err
		}
		before, err := s.seen()
		if err != nil {
			return nil, fmt.Errorf("reading %s: %w", name, err)
		}
		if e := t.planned[name]; !s.holds(e) {
			changes = append(changes, e.change(name, before))
		}
	}
	return changes, nil
}

// holds reports whether s, which has been read, is known to be e already.
func (s *stored) holds(e Entry) bool {
	was := s.entry()
	switch {
	case was.Kind != e.Kind || e.Kind == txn.File && !was.SameMode(e) || !e.ModTime.IsZero():
		return false
	case !e.Exists():
		return true
	case e.saved != nil && !e.saved.SameOwner(s.info):
		return false
	case e.origin != nil:
		return e.origin == s && e.edit == nil
	}
	return xxh3.Hash128(e.data) == s.sum
}

func (e Entry) change(name string, before txn.Seen) txn.Change {
	c := txn.Change{Path: name, Before: before, After: e.Kind, ModTime: e.ModTime}
	if e.Exists() {
		c.Content = e.Read
	}
	if e.like != nil {
		c.Like = e.like.path
	}
	c.Saved, c.Mode, c.Exec = e.saved, e.exact, e.exec()
	return c
}
