package overlay

import (
	"io/fs"
	"path"

	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

const modeBits = fs.ModePerm | fs.ModeSetuid | fs.ModeSetgid | fs.ModeSticky

// Mode returns the permissions that a file will have, with the set-ID and sticky
// bits. For a new file they are not known, and are those under umask 022.
func (e Entry) Mode() (mode fs.FileMode, known bool) {
	mode, known = e.baseMode()
	return e.exec().Apply(mode), known
}

// baseMode is Mode before a change to Executable.
func (e Entry) baseMode() (mode fs.FileMode, known bool) {
	switch {
	case e.exact != nil:
		return *e.exact, true
	case e.saved != nil:
		return e.saved.Mode, true
	case e.like != nil:
		return e.like.info.Mode() & modeBits, true
	}
	return 0o644, false
}

func (e Entry) exec() txn.Exec {
	base, _ := e.baseMode()
	switch was := base&0o100 != 0; {
	case e.Executable && !was:
		return txn.SetExec
	case !e.Executable && was:
		return txn.ClearExec
	}
	return txn.KeepExec
}

// KeepsMode reports whether e can have a mode of its own. A file on Windows or exFAT
// cannot: no change of mode does anything to it, and it has whatever mode is asked for.
func (e Entry) KeepsMode() bool {
	s := e.like
	if s == nil {
		return true
	}
	ignoresCase := s.loose && s.habits.dir(s.fsys, path.Dir(s.path)).ignoresCase()
	return s.habits.volumes.KeepsMode(s.info, ignoresCase)
}

// WithMode returns the file e with exactly that mode.
func (e Entry) WithMode(mode fs.FileMode) Entry {
	if !e.KeepsMode() {
		return e
	}
	e.exact, e.Executable = &mode, mode&0o100 != 0
	return e
}

// HasExactMode reports whether e has got its mode from WithMode.
func (e Entry) HasExactMode() bool { return e.exact != nil }

// ChangedMode returns the file e after a patch's change of mode; old is 0 for a new
// file. Git's 644 and 755 only say whether a file is executable, so from 644 to 755
// takes a file of 600 to 700. Any other mode is meant bit for bit, and so is the way
// back from it: from 600 to 644 takes a file of 600 to 644.
func (e Entry) ChangedMode(old, new fs.FileMode) Entry {
	isGits := func(mode fs.FileMode) bool { return mode == 0o644 || mode == 0o755 }
	if now, known := e.Mode(); !isGits(new) || !isGits(old) && known && now.Perm() == old {
		return e.WithMode(new)
	}
	if e.KeepsMode() {
		e.Executable = new&0o100 != 0
	}
	return e
}

// SameMode reports whether two entries have one mode, as far as that is known.
func (e Entry) SameMode(other Entry) bool {
	a, aKnown := e.Mode()
	b, bKnown := other.Mode()
	return e.Executable == other.Executable && (a == b || !aKnown || !bKnown) || !e.KeepsMode() || !other.KeepsMode()
}

// Restored returns e with the mode, owner and attributes of an earlier entry.
func (e Entry) Restored(saved *txn.Saved) Entry {
	e.like, e.exact, e.saved = nil, nil, saved
	e.Executable = e.Kind == txn.File && saved.Mode&0o100 != 0
	return e
}

// Save returns what Restored needs to bring e back. It is nil if e is new.
func (e Entry) Save() (*txn.Saved, error) {
	var saved txn.Saved
	switch {
	case e.saved != nil:
		saved = *e.saved
	case e.like != nil || e.origin != nil:
		s := e.like
		if s == nil {
			s = e.origin // a link
		}
		read, err := txn.Save(s.fsys, s.path, s.info)
		if err != nil {
			return nil, err
		}
		saved = *read
	default:
		return nil, nil
	}
	if e.Kind == txn.File {
		saved.Mode, _ = e.Mode()
	}
	return &saved, nil
}

// A Lineage is equal for entries that were made from one another by edits, moves
// and copies. It is zero for a new entry.
type Lineage struct {
	like  *stored
	saved *txn.Saved
}

// Lineage tells whose owner and attributes e has.
func (e Entry) Lineage() Lineage { return Lineage{e.like, e.saved} }
