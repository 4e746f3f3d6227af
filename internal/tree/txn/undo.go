package txn

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"slices"
	"sync"
)

// An undoer takes a tree from any point of the switch back to the old state.
// It judges each step by what is on the disk, never by what is remembered, so
// it serves a rollback and a recovery alike and can be killed and run again.
type undoer struct {
	mu     sync.Mutex
	report Recovery
	err    error
}

// undo takes the switch's steps backwards. It goes on after an error, to leave
// as little as it can undone.
func (r *run) undo() (Recovery, error) {
	u := &undoer{report: Recovery{Outcome: Undone}}
	phase := func(workers int, steps []*step, do action) {
		u.fail(r.spread(context.Background(), workers, steps, func(w *worker, s *step) error {
			u.fail(failed(s.path, "restore it", do(w, s)))
			return nil
		}))
		u.fail(r.syncer.flush())
	}
	phase(r.tree.workers, r.only(opEdit, opReplace), u.unreplace)
	phase(r.tree.workers, r.only(opCreate), u.uncreate)
	phase(1, reversed(r.only(opMkdir)), unmkdir)
	phase(1, r.only(opRmdir), unrmdir)
	phase(r.tree.workers, r.only(opRemove), u.unremove)
	slices.Sort(u.report.Edited)
	slices.Sort(u.report.Kept)
	if u.err != nil {
		return u.report, u.err
	}
	return u.report, r.enter(stateOld)
}

func (u *undoer) fail(err error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.err = cmp.Or(u.err, err)
}

// noteEdited reports that someone else has changed the step's path.
func (u *undoer) noteEdited(s *step) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.report.Edited = append(u.report.Edited, s.path)
}

// keep takes an old entry that cannot go back out of the cleanup's way. It may
// be the last copy: the undoing of a rename removes the other.
func (u *undoer) keep(s *step, tempDir *dir, name string) error {
	if err := tempDir.rename(name, tempDir, s.stem+keptEnd); err != nil {
		return err
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	u.report.Kept = append(u.report.Kept, tempDir.join(s.stem+keptEnd))
	return nil
}

func (u *undoer) unreplace(w *worker, s *step) error {
	d, err := w.target(s)
	if missing(err) {
		u.noteEdited(s)
		return nil
	}
	if err != nil {
		return err
	}
	name, old, err := w.findOld(d, s)
	if err != nil {
		return err
	}
	now, err := w.read(d, s.name())
	if err != nil {
		return err
	}
	switch {
	case s.old == s.new && now.content == s.new:
		// Only the metadata can tell the two apart.
		if old.content == s.old && s.likeness(now.info) > s.likeness(old.info) {
			return d.overwrite(name, s.name(), "")
		}
		return nil
	case now.content == s.old:
		return nil
	case name == "" || old.content == s.new && s.old != s.new:
		// The step was not taken, so the change is not ours.
		u.noteEdited(s)
		return nil
	case now.content == s.new:
		return d.overwrite(name, s.name(), "")
	}
	u.noteEdited(s)
	if s.op == opEdit && now.kind == File && now.info.Size() > 0 {
		return nil // the edited file descends from the old one
	}
	return u.keep(s, d, name)
}

// likeness rates how much info looks like the staged file. The mode counts for
// more, since a copy of the tree may have lost its times.
func (s *step) likeness(info fs.FileInfo) (score int) {
	if info.Mode().Perm() == s.perm {
		score += 2
	}
	if info.ModTime().UnixNano() == s.mtime {
		score++
	}
	return score
}

// uncreate moves the new entry back to its staged name. That marks the step as
// not taken, so a later recovery cannot mistake a restored file for it.
func (u *undoer) uncreate(w *worker, s *step) error {
	target, tempDir, err := w.both(s)
	if err != nil {
		return unlessMissing(err)
	}
	info, err := target.lstat(s.name())
	if err != nil || info == nil {
		return err
	}
	switch staged, err := tempDir.lstat(s.staged()); {
	case err != nil:
		return err
	case staged != nil && !os.SameFile(staged, info):
		return nil
	}
	now, err := w.read(target, s.name())
	if err != nil {
		return err
	}
	if now.content != s.new {
		u.noteEdited(s)
		return nil
	}
	// A move by link and unlink may have stopped between the two.
	if err := tempDir.remove(s.staged()); err != nil {
		return err
	}
	return target.rename(s.name(), tempDir, s.staged())
}

func unmkdir(w *worker, s *step) error {
	target, tempDir, err := w.both(s)
	if err != nil {
		return unlessMissing(err)
	}
	if staged, err := tempDir.lstat(s.staged()); err != nil || staged != nil {
		return err
	}
	if info, err := target.lstat(s.name()); err != nil || info == nil || !info.IsDir() {
		return err
	}
	// If it is not empty, it holds someone's work.
	if err := target.rmdir(s.name()); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

func unrmdir(w *worker, s *step) error {
	target, tempDir, err := w.both(s)
	if err != nil {
		return unlessMissing(err)
	}
	// Looking first would not do: FUSE may remember the name from a directory of
	// another spelling that has just been removed.
	_, err = tempDir.move(s.saved(), target, s.name())
	if info, _ := target.lstat(s.name()); info != nil {
		return nil // by this move, or all along
	}
	return unlessMissing(err)
}

func (u *undoer) unremove(w *worker, s *step) error {
	tempDir, err := w.tempDir(s)
	if err != nil {
		return unlessMissing(err)
	}
	saved, err := tempDir.lstat(s.saved())
	if err != nil || saved == nil {
		return err
	}
	target, err := w.target(s)
	if err == nil {
		// A second name is left for the cleanup, by when the first is durable.
		_, err = tempDir.move(s.saved(), target, s.name())
	}
	if errors.Is(err, fs.ErrExist) {
		if now, err := w.read(target, s.name()); err != nil || now.content == s.old {
			return err
		}
	} else if !missing(err) {
		return err
	}
	u.noteEdited(s)
	return u.keep(s, tempDir, s.saved())
}
