package apply

import (
	"context"
	"io/fs"

	"github.com/mkpatch/mkpatch/internal/names/glob"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// A planner works out what patches make of a tree.
type planner struct {
	fsys   fs.FS         // nil if the tree is only in memory
	base   *overlay.Tree // the tree as it is; never changed
	opts   Options
	filter glob.Filter
	// newLinks holds the symbolic links that the steps in hand create, each with
	// the last commit that does.
	newLinks map[string]int
	warnings []string
}

func (pl *planner) warn(name, text string) {
	if name != "" {
		text = name + ": " + text
	}
	pl.warnings = append(pl.warnings, text)
}

// A trial is the result of taking steps, with a task for each.
type trial struct {
	tree  *overlay.Tree
	tasks []*task
}

// try takes the steps on a copy of the tree.
func (pl *planner) try(ctx context.Context, steps []step) (*trial, error) {
	pl.newLinks = map[string]int{}
	for _, s := range steps {
		if s.Op == patch.Create && s.isLink() {
			pl.newLinks[s.name()] = s.Commit
		}
	}
	tr := &trial{tree: pl.base.Clone()}
	ed := &editor{opts: &pl.opts}
	for len(steps) > 0 {
		r, err := pl.nextRound(tr.tree, steps)
		if err != nil {
			return nil, err
		}
		if err := each(ctx, len(r.tasks), func(i int) error { return r.tasks[i].fail(ed.work(r.tasks[i])) }); err != nil {
			return nil, err
		}
		if err := r.settle(pl.opts.Exact); err != nil {
			return nil, err
		}
		for _, t := range r.tasks {
			// In a series, each task would keep one more version of its file.
			t.before, t.after = overlay.Entry{}, overlay.Entry{}
		}
		tr.tasks, steps = append(tr.tasks, r.tasks...), steps[len(r.tasks):]
	}
	return tr, nil
}

// count returns the number of tasks with an outcome.
func (tr *trial) count(outcome Outcome) int {
	n := 0
	for _, t := range tr.tasks {
		if t.result.Outcome == outcome {
			n++
		}
	}
	return n
}

// each does n jobs on all cores, and returns the first error in their order.
func each(ctx context.Context, n int, job func(i int) error) error {
	return parallel.Ordered(ctx, n,
		func(_ context.Context, i int) (struct{}, int, error) { return struct{}{}, 0, job(i) },
		func(int, struct{}) error { return nil })
}
