package txn

import (
	"cmp"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

// A layout turns changes into steps, adding those for directories.
type layout struct {
	at      cursor
	changes map[string]*Change
	dirs    []*Change // the changes to directories, which are kept out of changes
	// lasting says whether a directory exists both before and after the commit.
	lasting map[string]bool
	steps   []*step
	// For listedAs: the paths that lose a file, by spelling.Key, and what directories list.
	leaving, listed map[string][]string
}

// layOut returns the steps for changes, sorted by directory and then by name,
// which puts a directory before all that is in it.
func layOut(top *dir, changes []Change) ([]*step, error) {
	l := layout{at: cursor{top}, changes: map[string]*Change{}, lasting: map[string]bool{"": true}}
	defer l.at.close()
	for i := range changes {
		if err := l.add(&changes[i]); err != nil {
			return nil, err
		}
	}
	sortSteps(l.steps)
	for _, s := range slices.Clone(l.steps) {
		if s.op != opCreate {
			continue
		}
		if err := l.makeRoom(s.path); err != nil {
			return nil, err
		}
	}
	if err := l.addDirs(); err != nil {
		return nil, err
	}
	for _, s := range l.steps {
		for dir := parent(s.path); !s.onlyCleansUp(); dir = parent(dir) {
			if lasting, known := l.lasting[dir]; lasting || !known {
				break
			}
			s.up++
		}
	}
	sortSteps(l.steps)
	return l.steps, nil
}

func sortSteps(steps []*step) {
	slices.SortStableFunc(steps, func(a, b *step) int {
		return cmp.Or(strings.Compare(parent(a.path), parent(b.path)), strings.Compare(a.path, b.path))
	})
}

func (l *layout) add(c *Change) error {
	if err := checkPath(c.Path); err != nil {
		return err
	}
	if c.Like != "" {
		if err := checkPath(c.Like); err != nil {
			return err
		}
	}
	if c.Dir != 0 {
		l.dirs = append(l.dirs, c)
		return nil
	}
	if l.changes[c.Path] != nil {
		return fmt.Errorf("%s: has two changes", printable.String(c.Path))
	}
	l.changes[c.Path] = c
	s := &step{op: opReplace, path: c.Path, change: c}
	switch {
	case c.Before.Kind == Absent && c.After == Absent:
		return nil
	case c.Before.Kind == Absent:
		s.op = opCreate
	case c.After == Absent:
		s.op = opRemove
	case c.Like == c.Path:
		s.op = opEdit
	}
	if c.Before.Kind != Absent {
		s.old = content{c.Before.Kind, c.Before.Sum}
	}
	l.steps = append(l.steps, s)
	return nil
}

// addDirs adds the steps for the changes to directories.
func (l *layout) addDirs() error {
	wanted := map[string]*Change{}
	for _, c := range l.dirs {
		wanted[c.Path] = c
		s := &step{op: opPrune, path: c.Path}
		if c.Dir == KeepDir {
			exists, err := l.needDir(c.Path)
			if err != nil {
				return err
			}
			if s.op = opKeep; !exists {
				continue
			}
		}
		l.steps = append(l.steps, s)
	}
	for _, s := range l.steps {
		if s.op == opMkdir {
			s.change = wanted[s.path]
		}
	}
	return nil
}

// makeRoom adds the steps that have to come before path can be created.
func (l *layout) makeRoom(path string) error {
	exists, err := l.needDir(parent(path))
	if err != nil || !exists {
		return err
	}
	info, err := l.look(path)
	if err != nil || info == nil || !info.IsDir() {
		return err
	}
	if path, err = l.listedAs(path); err != nil {
		return err
	}
	return l.clear(path)
}

// needDir adds the steps that make a directory at path, and reports whether there
// is one already.
func (l *layout) needDir(path string) (bool, error) {
	if c := l.changes[path]; c != nil && c.After != Absent {
		return false, fmt.Errorf("%s: cannot be both a file and a directory", printable.String(path))
	}
	if exists, known := l.lasting[path]; known {
		return exists, nil
	}
	exists, err := l.needDir(parent(path))
	if err != nil {
		return false, err
	}
	if exists {
		if exists, err = l.stays(path); err != nil {
			return false, err
		}
	}
	if l.lasting[path] = exists; !exists {
		l.steps = append(l.steps, &step{op: opMkdir, path: path})
	}
	return exists, nil
}

// stays reports whether the directory that is needed at path is there already. If
// something else is, that has to go.
func (l *layout) stays(path string) (bool, error) {
	info, err := l.look(path)
	if err != nil || info == nil {
		return false, err
	}
	switch listed, err := l.listedAs(path); {
	case err != nil:
		return false, err
	case !info.IsDir() && !l.removes(listed):
		return false, changed(path)
	case info.IsDir() && listed != path:
		return false, l.clear(listed)
	}
	return info.IsDir(), nil
}

// clear adds the steps that remove the directory at path. All files below it
// have to be among those removed.
func (l *layout) clear(path string) error {
	if err := checkPath(path); err != nil {
		return err
	}
	l.lasting[path] = false
	l.steps = append(l.steps, &step{op: opRmdir, path: path})
	d, err := l.at.open(path)
	if err != nil {
		return failed(path, "open the directory", err)
	}
	names, err := d.names()
	if err != nil {
		return failed(path, "read the directory", err)
	}
	for _, name := range names {
		sub := path + "/" + name
		info, err := l.look(sub)
		switch {
		case info != nil && info.IsDir():
			err = l.clear(sub)
		case err == nil && !l.removes(sub):
			err = fmt.Errorf("%s: a file cannot take its place while it holds %s; the directory %w",
				printable.String(path), printable.Quote(name), ErrChanged)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *layout) removes(path string) bool {
	c := l.changes[path]
	return c != nil && c.Before.Kind != Absent && c.After == Absent
}

// look describes what is at path, or returns nil if nothing is.
func (l *layout) look(path string) (fs.FileInfo, error) {
	dir, name := split(path)
	d, err := l.at.open(dir)
	if err != nil {
		return nil, failed(path, "open its directory", err)
	}
	info, err := d.lstat(name)
	return info, failed(path, "examine it", err)
}
