package txn

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/mkpatch/mkpatch/internal/names/spelling"
)

var errIncomplete = errors.New("the switch is incomplete")

// progress reports whether a run that died in the switch has nothing left to
// switch, and which files someone has edited since it switched them. The switch is
// also complete if someone has brought the tree up to date by other means: undoing
// our part of the work would then break a whole tree.
func (r *run) progress() (complete bool, edited []string) {
	var mu sync.Mutex
	successors := r.successors()
	err := r.inParallel(context.Background(), r.steps, func(w *worker, s *step) error {
		if s.onlyCleansUp() {
			return nil
		}
		if s.op == opMkdir || s.op == opRmdir {
			// The files show how these stand, but they too have to be synced.
			_, _, err := w.both(s)
			return unlessMissing(err)
		}
		now, err := w.current(s)
		if err != nil {
			return err
		}
		taken, err := w.taken(s)
		switch {
		case err != nil || s.reached(now):
			return err
		case taken && s.op == opRemove && slices.Contains(successors[spelling.Key(s.path)], now.content):
			return nil
		case !taken || now.kind == Absent || now.content == s.old:
			return errIncomplete
		}
		mu.Lock()
		defer mu.Unlock()
		edited = append(edited, s.path)
		return nil
	})
	slices.Sort(edited)
	// Any other error is for the undoing to meet again and report.
	return err == nil, edited
}

// current returns what stands at the step's path.
func (w *worker) current(s *step) (entry, error) {
	d, err := w.target(s)
	if err != nil {
		return entry{}, unlessMissing(err)
	}
	return w.read(d, s.name())
}

// reached reports whether now is what the step was to leave.
func (s *step) reached(now entry) bool {
	switch {
	case s.op == opRemove:
		return now.kind == Absent || now.info.IsDir()
	case s.old == s.new && now.kind == File:
		return now.content == s.new && now.info.Mode().Perm() == s.perm
	}
	return now.content == s.new
}

// taken reports whether the temporary files show that the step was taken.
func (w *worker) taken(s *step) (bool, error) {
	tempDir, err := w.tempDir(s)
	if err != nil {
		return false, unlessMissing(err)
	}
	if s.op == opCreate {
		staged, err := tempDir.lstat(s.staged())
		return staged == nil, err
	}
	name, old, err := w.findOld(tempDir, s)
	if name != "" && old.content != s.old && old.content != s.new {
		// It was edited just as it was switched, and has to go back.
		return false, errIncomplete
	}
	return old.content == s.old && s.old != s.new, err
}

// findOld returns the temporary entry that is the old one if the step was taken.
// Its name is "" if the names alone show that there is nothing to undo.
func (w *worker) findOld(tempDir *dir, s *step) (name string, e entry, err error) {
	staged, err := tempDir.lstat(s.staged())
	if err != nil {
		return "", entry{}, err
	}
	saved, err := tempDir.lstat(s.saved())
	if err != nil || (staged == nil) == (saved == nil) {
		return "", entry{}, err
	}
	if name = s.staged(); saved != nil {
		name = s.saved()
	}
	e, err = w.read(tempDir, name)
	return name, e, err
}
