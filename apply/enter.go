package apply

import (
	"bytes"
	"context"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// maxTries keeps a long chain of moves from failing one link at a time.
const maxTries = 8

// enter puts the round's results into the tree. A move that turns out not to fit
// has taken its source away, so the round is then entered again without it.
func (r *round) enter(ctx context.Context) error {
	for tries := 1; ; tries++ {
		r.undo = nil
		steps := slices.DeleteFunc(slices.Clone(r.steps), func(s *step) bool { return !s.proceed })
		if err := r.enterOnce(ctx, steps); err != nil {
			return err
		}
		if !slices.ContainsFunc(steps, func(s *step) bool { return !s.proceed && s.moves() }) {
			return nil
		}
		for _, former := range slices.Backward(r.undo) {
			r.tree.Set(former.name, *former.entry)
		}
		if tries < maxTries {
			continue
		}
		for _, s := range steps {
			if s.proceed && s.moves() {
				s.refuse(Exists, "is not moved, since too many other moves of its diff do not fit")
			}
		}
	}
}

// enterOnce goes through the steps in phases, so that each new name is judged in the
// tree without the removed files and with the new links.
func (r *round) enterOnce(ctx context.Context, steps []*step) error {
	isLink := func(s *step) bool { return s.after.Kind == txn.Symlink }
	phases := []struct {
		takes func(*step) bool
		do    func(context.Context, *step) error
	}{
		{func(s *step) bool { return !s.makes() || s.Op == patch.Rename }, r.replaceSource},
		{func(s *step) bool { return s.makes() && isLink(s) }, r.create},
		{func(s *step) bool { return s.makes() && !isLink(s) }, r.create},
		{func(s *step) bool { return s.Undo }, r.checkCopy},
	}
	for _, phase := range phases {
		for _, s := range steps {
			if !phase.takes(s) {
				continue
			}
			if err := phase.do(ctx, s); err != nil {
				return s.fail(err)
			}
		}
	}
	return nil
}

// A formerEntry is what stood at a name before the round.
type formerEntry struct {
	name  string
	entry *overlay.Entry
}

var absent overlay.Entry

func (r *round) set(name string, was *overlay.Entry, e overlay.Entry) {
	r.undo = append(r.undo, formerEntry{name, was})
	r.tree.Set(name, e)
}

func (r *round) replaceSource(_ context.Context, s *step) error {
	if s.Op == patch.Modify {
		r.set(s.source, &s.before, s.after)
	} else {
		r.set(s.source, &s.before, overlay.Entry{})
	}
	return nil
}

func (r *round) lookup(name string) (string, overlay.Entry, error) {
	real, err := r.tree.Resolve(name, false)
	if err != nil {
		return "", overlay.Entry{}, err
	}
	e, err := r.tree.Get(real)
	return real, e, err
}

// create puts a step's result under its new name, unless it is there already.
func (r *round) create(ctx context.Context, s *step) error {
	real, there, err := r.lookup(s.name())
	switch {
	case err != nil:
		return err
	case there.Exists() && s.Op == patch.Rename:
		s.refuse(Exists, "exists, so "+s.OldName+" cannot take its name")
		return nil
	case there.Exists():
		return r.adopt(ctx, s, real, there)
	}
	obstacle, err := r.tree.Obstacle(real)
	if obstacle != "" {
		s.refuse(Exists, "cannot be created: "+obstacle)
	} else if err == nil {
		r.set(real, &absent, s.after)
	}
	return err
}

// adopt accepts a file that is to be created and exists, if it is the same.
func (r *round) adopt(ctx context.Context, s *step, real string, there overlay.Entry) error {
	same, difference, err := r.compare(ctx, s, there)
	want, known := s.after.Mode()
	have, _ := there.Mode()
	s.hadContent = same
	switch {
	case err != nil:
		return err
	case !same:
		s.refuse(Exists, "is to be created, but exists with other content")
		s.result.Misfit.Difference = difference
	case known && s.Op == patch.Create && have&^want != 0 && there.KeepsMode():
		r.set(real, &there, there.WithMode(want)) // it is wider than the patch allows
	case s.after.Executable && !there.Executable && there.KeepsMode():
		marked := there
		marked.Executable = true
		r.set(real, &there, marked)
	default:
		s.present()
	}
	return nil
}

// checkCopy lets a copy be removed only if its source still holds its content.
func (r *round) checkCopy(ctx context.Context, s *step) error {
	_, source, err := r.lookup(s.NewName)
	if err != nil {
		return err
	}
	same, difference, err := r.compare(ctx, s, source)
	if err == nil && !same {
		s.refuse(Differs, "is to be removed as a copy of "+s.NewName+", but differs from it")
		s.result.Misfit.Difference = difference
	}
	return err
}

// compare compares an entry with a step's result.
func (r *round) compare(ctx context.Context, s *step, e overlay.Entry) (same bool, _ *Difference, _ error) {
	if e.Kind != s.after.Kind {
		return false, nil, nil
	}
	if large, err := compareLarge(ctx, s.name(), s.after, e); large && err == nil || ctx.Err() != nil {
		return true, nil, ctx.Err()
	}
	buf, _ := spareBuffers.Get().(*buffers)
	defer buf.release()
	want, got, err := readBoth(s.after, e, buf)
	if err != nil || s.Binary != nil {
		return bytes.Equal(want, got), nil, err
	}
	return edit.Same(want, got, r.exact), (*Difference)(edit.FirstDifference(want, got)), nil
}
