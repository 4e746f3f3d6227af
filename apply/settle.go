package apply

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/place"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// A settlement puts the results of a round into the tree.
type settlement struct {
	tree  *overlay.Tree
	exact bool
	undo  []func()
}

// maxSettlements keeps a long chain of moves from failing one link at a time.
const maxSettlements = 8

// settle puts the round's results into the tree. A move that turns out not to fit
// has taken its source away, so the round is then done again without it.
func (r *round) settle(exact bool) error {
	for tries := 1; ; tries++ {
		s := &settlement{tree: r.tree, exact: exact}
		tasks := slices.DeleteFunc(slices.Clone(r.tasks), func(t *task) bool { return !t.proceed })
		if err := s.enter(tasks); err != nil {
			return err
		}
		if !slices.ContainsFunc(tasks, func(t *task) bool { return !t.proceed && t.moves() }) {
			return nil
		}
		for _, undo := range slices.Backward(s.undo) {
			undo()
		}
		if tries < maxSettlements {
			continue
		}
		for _, t := range tasks {
			if t.proceed && t.moves() {
				t.refuse(Exists, "is not moved, since too many other moves of its diff do not fit")
			}
		}
	}
}

// enter goes through the tasks in phases, so that each new name is judged in the
// tree without the removed files and with the new links.
func (s *settlement) enter(tasks []*task) error {
	isLink := func(t *task) bool { return t.after.Kind == txn.Symlink }
	phases := []struct {
		takes func(*task) bool
		do    func(*task) error
	}{
		{func(t *task) bool { return !t.makes() || t.Op == patch.Rename }, s.replaceSource},
		{func(t *task) bool { return t.makes() && isLink(t) }, s.create},
		{func(t *task) bool { return t.makes() && !isLink(t) }, s.create},
		{func(t *task) bool { return t.Undo }, s.checkCopy},
	}
	for _, phase := range phases {
		for _, t := range tasks {
			if !phase.takes(t) {
				continue
			}
			if err := phase.do(t); err != nil {
				return t.fail(err)
			}
		}
	}
	return nil
}

func (s *settlement) set(name string, was, e overlay.Entry) {
	s.undo = append(s.undo, func() { s.tree.Set(name, was) })
	s.tree.Set(name, e)
}

func (s *settlement) replaceSource(t *task) error {
	if t.Op == patch.Modify {
		s.set(t.source, t.before, t.after)
	} else {
		s.set(t.source, t.before, overlay.Entry{})
	}
	return nil
}

func (s *settlement) lookup(name string) (string, overlay.Entry, error) {
	real, err := s.tree.Resolve(name, false)
	if err != nil {
		return "", overlay.Entry{}, err
	}
	e, err := s.tree.Get(real)
	return real, e, err
}

// create puts a task's result under its new name, unless it is there already.
func (s *settlement) create(t *task) error {
	real, there, err := s.lookup(t.name())
	switch {
	case err != nil:
		return err
	case there.Exists() && t.Op == patch.Rename:
		t.refuse(Exists, "exists, so "+t.OldName+" cannot take its name")
		return nil
	case there.Exists():
		return s.adopt(t, real, there)
	}
	obstacle, err := s.tree.Obstacle(real)
	if obstacle != "" {
		t.refuse(Exists, "cannot be created: "+obstacle)
	} else if err == nil {
		s.set(real, there, t.after)
	}
	return err
}

// adopt accepts a file that is to be created and exists, if it is the same.
func (s *settlement) adopt(t *task, real string, there overlay.Entry) error {
	same, difference, err := s.compare(t, there)
	switch {
	case err != nil:
		return err
	case !same:
		t.refuse(Exists, "is to be created, but exists with other content")
		t.result.Misfit.Difference = difference
	case t.after.Executable && !there.Executable:
		marked := there
		marked.Executable = true
		s.set(real, there, marked)
	default:
		t.result.Outcome = AlreadyApplied
		t.allHunks(AlreadyApplied)
	}
	return nil
}

// checkCopy lets a copy be removed only if its source still holds its content.
func (s *settlement) checkCopy(t *task) error {
	_, source, err := s.lookup(t.NewName)
	if err != nil {
		return err
	}
	same, difference, err := s.compare(t, source)
	if err == nil && !same {
		t.refuse(Differs, "is to be removed as a copy of "+t.NewName+", but differs from it")
		t.result.Misfit.Difference = difference
	}
	return err
}

// compare compares an entry with a task's result.
func (s *settlement) compare(t *task, e overlay.Entry) (same bool, _ *Difference, _ error) {
	if e.Kind != t.after.Kind {
		return false, nil, nil
	}
	want, got, err := readBoth(t.after, e, new(buffers))
	if err != nil || t.Binary != nil {
		return bytes.Equal(want, got), nil, err
	}
	return sameContent(want, got, s.exact), firstDifference(want, got), nil
}

func sameContent(a, b []byte, exact bool) bool {
	return bytes.Equal(a, b) || !exact && place.SameText(a, b)
}
