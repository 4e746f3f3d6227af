package apply

import (
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// A task is a step at work.
type task struct {
	step
	result FileResult
	// source is the path that the step reads, and before what stands there.
	source string
	before overlay.Entry
	// moved says that the source of a rename or copy is gone, and that source
	// is its destination.
	moved bool
	// after is what the step makes of it, if proceed is set.
	after   overlay.Entry
	proceed bool
	// doubt is higher the less the tree confirms that the step belongs there.
	doubt    int
	warnings []string
}

// A round is a stretch of steps that happen at once, like the files of one git
// diff: all of them read the tree as it was before the round.
type round struct {
	tree  *overlay.Tree
	tasks []*task
	// written and removed hold the task that does so for each path.
	written, removed map[string]*task
}

// nextRound takes steps up to the first that builds on an earlier one's result.
func (pl *planner) nextRound(tree *overlay.Tree, steps []step) (*round, error) {
	r := &round{tree: tree, written: map[string]*task{}, removed: map[string]*task{}}
	for _, s := range steps {
		if s.Commit != steps[0].Commit {
			break
		}
		t := newTask(s)
		if t.result.Outcome == "" {
			err := pl.findSource(tree, t)
			if r.buildsOnEarlier(t) {
				break
			}
			if err != nil {
				return nil, t.fail(err)
			}
			r.note(t)
		}
		r.tasks = append(r.tasks, t)
	}
	return r, nil
}

func newTask(s step) *task {
	t := &task{step: s, result: FileResult{Name: s.name(), Op: s.Op}}
	switch {
	case s.Undo:
		t.result.Op = patch.Delete
	case s.moves():
		t.result.From = s.OldName
	}
	switch {
	case s.excluded:
		t.result.Outcome = Excluded
	case s.nameless:
		t.refuse(Missing, "the strip level leaves nothing of the name")
	case s.done:
		t.result.Outcome = AlreadyApplied
		t.allHunks(AlreadyApplied)
	}
	return t
}

// findSource looks up the file that a task reads.
func (pl *planner) findSource(tree *overlay.Tree, t *task) error {
	names := t.names
	switch {
	case t.Op == patch.Create:
		return nil
	case t.Undo:
		names = []string{t.OldName}
	case t.moves():
		names = []string{t.OldName, t.NewName}
	}
	var failure error
	for i, name := range names {
		if pl.behindNewLink(tree, t.step, name) {
			continue
		}
		real, err := tree.Resolve(name, t.Op == patch.Modify && !t.isLink() && !pl.isNewLink(tree, t.step, name))
		var e overlay.Entry
		if err == nil {
			e, err = tree.Get(real)
		}
		switch {
		case err != nil && t.moves():
			return err
		case err != nil && failure == nil:
			failure, t.names = err, []string{name} // the name that the error is about
		case err != nil:
		case e.Exists():
			t.source, t.before, t.moved = real, e, t.moves() && i > 0
			if !t.moves() {
				t.result.Name = name
			}
			return nil
		case t.source == "":
			t.source = real
		}
	}
	return failure
}

// isNewLink reports whether name is a link that the step's own commit or a later
// one makes, and that was there before this run. Then a file or directory has made
// way for it, and what it leads to is not what the step means.
func (pl *planner) isNewLink(tree *overlay.Tree, s step, name string) bool {
	if commit, ok := pl.newLinks[name]; !ok || commit < s.Commit {
		return false
	}
	was, err := tree.Original(name)
	now, _ := tree.Get(name)
	return err == nil && was.Kind == txn.Symlink && now.Kind == txn.Symlink
}

// behindNewLink reports whether name lies below such a link.
func (pl *planner) behindNewLink(tree *overlay.Tree, s step, name string) bool {
	for dir := range overlay.Parents(name) {
		if pl.isNewLink(tree, s, dir) {
			return true
		}
	}
	return false
}

// note records the paths that a task touches.
func (r *round) note(t *task) {
	if t.removes() || t.Op == patch.Rename && !t.moved {
		r.removed[t.source] = t
	}
	switch {
	case t.Op == patch.Modify:
		r.written[t.source], r.written[t.result.Name] = t, t
	case t.makes():
		r.written[t.name()] = t
	}
}

// buildsOnEarlier reports whether a task needs the result of one in the round.
// Plain diffs that were joined into one file show no other boundary.
func (r *round) buildsOnEarlier(t *task) bool {
	if t.makes() && r.written[t.name()] != nil {
		return true
	}
	if t.Op == patch.Create {
		return false
	}
	source := t.source
	if t.moves() || source == "" {
		source = t.OldName
	}
	if t.Op == patch.Modify || !t.before.Exists() {
		for dir := range overlay.Parents(t.OldName) {
			if t.Op == patch.Modify && r.removed[dir] != nil || r.written[dir] != nil {
				return true
			}
		}
	}
	writer := r.written[source]
	if t.Op == patch.Modify && writer == nil {
		writer = r.written[t.NewName]
	}
	switch {
	case r.removed[source] != nil && t.Op != patch.Copy:
		// Subversion writes a move as a deletion and a rename.
		return t.Op != patch.Rename || r.removed[source].Op != patch.Delete
	case writer == nil:
		return false
	case t.Op == patch.Modify || !t.before.Exists() || t.moved:
		return true
	}
	// A rename may take the place of a file that is deleted.
	return t.removes() && writer.Op != patch.Rename
}
