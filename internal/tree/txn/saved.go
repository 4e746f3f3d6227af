package txn

import (
	"errors"
	"io/fs"
	"os"
)

// Saved is what a file, link or directory has beside its content, in a form that
// can be stored and given to a later one.
type Saved struct {
	Mode     fs.FileMode // the permissions, with the set-ID and sticky bits
	UID, GID int         // -1 if the system has no owners
	Attrs    []Attr
}

// An Attr is an extended attribute. Linux keeps ACLs as such.
type Attr struct{ Name, Value string }

// Describe returns the mode and owner that info shows.
func Describe(info fs.FileInfo) *Saved {
	own, ok := ownerOf(info)
	if !ok {
		own = owner{-1, -1}
	}
	return &Saved{Mode: info.Mode() & modeBits, UID: own.uid, GID: own.gid}
}

// Save is Describe for the entry at name, with the attributes that can be read.
func Save(fsys fs.FS, name string, info fs.FileInfo) (*Saved, error) {
	saved := Describe(info)
	if info.Mode()&fs.ModeSymlink != 0 {
		return saved, nil
	}
	opened, err := fsys.Open(name)
	if errors.Is(err, fs.ErrPermission) {
		return saved, nil // a directory that may only be entered
	}
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	f, ok := opened.(*os.File)
	if !ok {
		return saved, nil
	}
	xattrs, err := readXattrs(f)
	for _, x := range xattrs {
		if x.err == nil {
			saved.Attrs = append(saved.Attrs, Attr{x.name, string(x.value)})
		}
	}
	return saved, err
}

// SameOwner reports whether info shows the saved owner and group.
func (s *Saved) SameOwner(info fs.FileInfo) bool {
	own, ok := ownerOf(info)
	return !ok || own == owner{s.UID, s.GID}
}

func (s *Saved) metadata() *metadata {
	m := &metadata{mode: s.Mode, owner: owner{s.UID, s.GID}}
	for _, a := range s.Attrs {
		m.xattrs = append(m.xattrs, xattr{name: a.Name, value: []byte(a.Value)})
	}
	return m
}

// A DirChange is an exception to the rule that directories come and go with the
// files in them.
type DirChange uint8

// The changes to a directory.
const (
	_        DirChange = iota
	KeepDir            // it is there afterwards, even if empty; Change.Saved is for making it
	PruneDir           // it goes if it is empty, even if it loses no file
)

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

// restoreDir gives a staged directory what was saved of an earlier one.
func (w *worker) restoreDir(s *step, d *dir) error {
	like := s.change.Saved.metadata()
	if os.Geteuid() > 0 {
		like.mode |= 0o700 // or it could be neither moved into place nor filled
	}
	made, err := d.child(s.staged())
	if err != nil {
		return err
	}
	defer made.close()
	w.syncer.note(made)
	return d.do("metadata", s.staged(), func() error {
		return like.give(made.file, func(text string) { w.warnings.add(s.path, text) })
	})
}
