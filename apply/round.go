package apply

import (
	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// A round is a stretch of steps that happen at once, like the files of one git
// diff: all of them read the tree as it was before the round.
type round struct {
	tree  *overlay.Tree
	steps []*step
	// written and removed hold the step that does so for each path.
	written, removed map[string]*step
	exact            bool          // contents have to be equal byte for byte
	undo             []formerEntry // takes back what has been entered in the tree
}

// nextRound takes steps up to the first that builds on an earlier one's result.
func (pl *planner) nextRound(tree *overlay.Tree, steps []step) (*round, error) {
	r := &round{tree: tree, exact: pl.opts.Exact, written: map[string]*step{}, removed: map[string]*step{}}
	for i := range steps {
		if steps[i].Commit != steps[0].Commit {
			break
		}
		s := begin(steps[i])
		if s.result.Outcome == "" {
			err := pl.findSource(tree, s)
			if r.buildsOnEarlier(s) {
				break
			}
			if err != nil {
				return nil, s.fail(err)
			}
			r.note(s)
		}
		r.steps = append(r.steps, s)
	}
	return r, nil
}

// begin returns a copy of a step, with the outcome if that is known beforehand.
func begin(s step) *step {
	s.attempt = &attempt{result: FileResult{Name: s.name(), Op: s.Op, Patch: s.label}}
	switch {
	case s.Undo:
		s.result.Op = patch.Delete
	case s.moves():
		s.result.From = s.OldName
	}
	switch {
	case s.excluded:
		s.result.Outcome = Excluded
	case s.nameless:
		s.refuse(Missing, "the strip level leaves nothing of the name")
	case s.refusal != nil:
		s.refuse(s.refusal.cause, s.refusal.text)
	case s.done:
		s.present()
	}
	return &s
}

// findSource looks up the file that a step reads.
func (pl *planner) findSource(tree *overlay.Tree, s *step) error {
	names := s.names
	switch {
	case s.Op == patch.Create:
		return nil
	case s.Undo:
		names = []string{s.OldName}
	case s.moves():
		names = []string{s.OldName, s.NewName}
	}
	var failure error
	for i, name := range names {
		if pl.behindNewLink(tree, s, name) {
			continue
		}
		real, err := tree.Resolve(name, s.Op == patch.Modify && !s.isLink() && !pl.isNewLink(tree, s, name))
		var e overlay.Entry
		if err == nil {
			e, err = tree.Get(real)
		}
		switch {
		case err != nil && s.moves():
			return err
		case err != nil && failure == nil:
			failure, s.names = err, []string{name} // the name that the error is about
		case err != nil:
		case e.Exists():
			s.source, s.before, s.moved = real, e, s.moves() && i > 0
			if !s.moves() {
				s.result.Name = name
			}
			return nil
		case s.source == "":
			s.source = real
		}
	}
	return failure
}

// isNewLink reports whether name is a link that the step's own commit or a later
// one makes, and that was there before this run. Then a file or directory has made
// way for it, and what it leads to is not what the step means.
func (pl *planner) isNewLink(tree *overlay.Tree, s *step, name string) bool {
	if commit, ok := pl.newLinks[name]; !ok || commit < s.Commit {
		return false
	}
	was, err := pl.base.Get(name)
	now, _ := tree.Get(name)
	return err == nil && was.Kind == txn.Symlink && now.Kind == txn.Symlink
}

// behindNewLink reports whether name lies below such a link.
func (pl *planner) behindNewLink(tree *overlay.Tree, s *step, name string) bool {
	for dir := range overlay.Parents(name) {
		if pl.isNewLink(tree, s, dir) {
			return true
		}
	}
	return false
}

// note records the paths that a step touches.
func (r *round) note(s *step) {
	if strip.Leaves(s.File) && !s.moved {
		r.removed[s.source] = s
	}
	switch {
	case s.Op == patch.Modify:
		r.written[s.source], r.written[s.result.Name] = s, s
	case s.makes():
		r.written[s.name()] = s
	}
}

// buildsOnEarlier reports whether a step needs the result of one in the round.
// Plain diffs that were joined into one file show no other boundary.
func (r *round) buildsOnEarlier(s *step) bool {
	if s.makes() && r.written[s.name()] != nil {
		return true
	}
	if s.Op == patch.Create {
		return false
	}
	source := s.source
	if s.moves() || source == "" {
		source = s.OldName
	}
	if s.Op == patch.Modify || !s.before.Exists() {
		for dir := range overlay.Parents(s.OldName) {
			if s.Op == patch.Modify && r.removed[dir] != nil || r.written[dir] != nil {
				return true
			}
		}
	}
	writer := r.written[source]
	if s.Op == patch.Modify && writer == nil {
		writer = r.written[s.NewName]
	}
	switch {
	case r.removed[source] != nil && s.Op != patch.Copy:
		// Subversion writes a move as a deletion and a rename.
		return s.Op != patch.Rename || r.removed[source].Op != patch.Delete
	case writer == nil:
		return false
	case s.Op == patch.Modify || !s.before.Exists() || s.moved:
		return true
	}
	// A rename may take the place of a file that is deleted.
	return s.removes() && writer.Op != patch.Rename
}
