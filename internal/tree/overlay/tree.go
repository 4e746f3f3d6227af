// Package overlay holds a tree as it is planned to be: a file system that is
// only read, with changes laid over it in memory.
package overlay

import (
	"cmp"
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
	planned entries
	below   map[string]int // for each directory, the planned files below it

	habits  *habits
	owners  map[string]string // for a stored path, the one name that it is seen under
	literal bool              // each stored file is seen under its own path instead
	remade  map[string]bool   // directories that take the place of another spelling
}

// entries holds them by pointer, since half of a map's slots may be empty.
type entries map[string]*Entry

func (m entries) find(name string) (Entry, bool) {
	if e := m[name]; e != nil {
		return *e, true
	}
	return Entry{}, false
}

// at returns the zero Entry for a name that it does not have.
func (m entries) at(name string) Entry {
	e, _ := m.find(name)
	return e
}

// Over returns the tree that fsys holds, with no changes yet. If fsys is nil,
// the tree is empty.
func Over(fsys fs.FS) *Tree {
	return &Tree{
		fsys: fsys, stored: map[string]*stored{}, planned: entries{}, below: map[string]int{},
		habits: &habits{dirs: map[string]*listing{}}, owners: map[string]string{},
	}
}

// Clone returns a tree that can be changed apart from t. The two share what they
// look up in the file system.
func (t *Tree) Clone() *Tree {
	c := *t
	c.planned, c.below, c.owners = maps.Clone(t.planned), maps.Clone(t.below), maps.Clone(t.owners)
	return &c
}

// lookup returns what the file system holds at name, following no link. Its path
// is name as the file system spells it.
func (t *Tree) lookup(name string) (*stored, error) {
	if s := t.stored[name]; s != nil {
		return s, nil
	}
	s := &stored{fsys: t.fsys, path: name, habits: t.habits}
	reachable, dir := t.fsys != nil, path.Dir(name)
	if dir != "." {
		parent, err := t.lookup(dir)
		if err != nil {
			return nil, err
		}
		if reachable, s.loose = parent.isDir(), parent.loose; parent.path != dir {
			dir, s.path = parent.path, path.Join(parent.path, path.Base(name))
		}
	}
	if reachable {
		info, err := fs.Lstat(t.fsys, s.path)
		switch {
		case err == nil:
			s.info = info
			s.respell(t.habits.dir(t.fsys, dir))
		case !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ENOTDIR):
			return nil, err
		}
	}
	t.stored[name] = s
	return s, nil
}

// Get returns the file or link at name. Anything else counts as absent.
func (t *Tree) Get(name string) (Entry, error) {
	if e, ok := t.planned.find(name); ok {
		return e, nil
	}
	s, err := t.owned(name)
	if err != nil {
		return Entry{}, err
	}
	return s.entry(), nil
}

// Original is Get for the tree without its changes. It takes the path of a Change too.
func (t *Tree) Original(name string) (Entry, error) {
	s, err := t.lookup(name)
	if err == nil && s.path != name {
		s, err = t.owned(name)
	}
	if err != nil {
		return Entry{}, err
	}
	return s.entry(), nil
}

// Set puts e at name; the zero Entry removes what is there. Where nothing was,
// ask Obstacle first.
func (t *Tree) Set(name string, e Entry) {
	if was := t.planned.at(name).Exists(); was != e.Exists() {
		step := 1
		if was {
			step = -1
		}
		for dir := range Parents(name) {
			t.below[dir] += step
		}
	}
	t.planned[name] = &e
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
	s, err := t.lookup(dir)
	if err != nil || !s.isDir() {
		return false, err
	}
	found := false
	err = fs.WalkDir(t.fsys, s.path, func(name string, d fs.DirEntry, err error) error {
		if e, touched := t.planned.find(cmp.Or(t.owners[name], name)); err == nil && !d.IsDir() && (!touched || e.Exists()) {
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
// end as they began are left out. The paths are those of Spelled.
func (t *Tree) Changes() ([]txn.Change, error) {
	t, err := t.Spelled()
	if err != nil {
		return nil, err
	}
	changes := make([]txn.Change, 0, len(t.planned))
	for _, name := range t.Touched() {
		s, err := t.owned(name)
		if err != nil {
			return nil, err
		}
		before, err := s.seen()
		if err != nil {
			return nil, fmt.Errorf("reading %s: %w", name, err)
		}
		if e := t.planned.at(name); !s.holds(e) {
			c := e.change(name, before)
			c.LeadsToDir = t.leadsToDir(name, e)
			changes = append(changes, c)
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
	case e.edit != nil:
		data, err := e.Read(nil)
		return err == nil && xxh3.Hash128(data) == s.sum
	}
	return xxh3.Hash128(e.data) == s.sum
}

func (e Entry) change(name string, before txn.Seen) txn.Change {
	c := txn.Change{Path: name, Before: before, After: e.Kind, ModTime: e.ModTime}
	if e.Exists() {
		c.Content = func(buf []byte) ([]byte, error) {
			data, err := e.Read(buf)
			return data, NamedIfNoRoom(name, err)
		}
	}
	if e.Kind == txn.File && e.IsLarge() {
		c.Stream = e.stream
	}
	if e.like != nil {
		c.Like = e.like.path
	}
	c.Saved, c.Mode, c.Exec = e.saved, e.exact, e.exec()
	return c
}
