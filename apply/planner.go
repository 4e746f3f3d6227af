package apply

import (
	"context"
	"io/fs"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit"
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

func newPlanner(fsys fs.FS, opts *Options) (*planner, error) {
	pl := &planner{fsys: fsys, base: overlay.Over(fsys)}
	var err error
	if pl.opts, err = opts.checked(); err == nil {
		pl.filter, err = glob.NewFilter(pl.opts.Include, pl.opts.Exclude)
	}
	return pl, err
}

func (pl *planner) warn(name, text string) {
	if name != "" {
		text = name + ": " + text
	}
	pl.warnings = append(pl.warnings, text)
}

// A draft is a planned tree, with the steps that led to it.
type draft struct {
	tree  *overlay.Tree
	steps []*step
}

// try takes the steps on a copy of the tree.
func (pl *planner) try(ctx context.Context, steps []step) (*draft, error) {
	return pl.tryUntil(ctx, steps, func(*step) bool { return false })
}

// tryUntil is try, but stops after the first round with a step that fails.
func (pl *planner) tryUntil(ctx context.Context, steps []step, fails func(*step) bool) (*draft, error) {
	pl.newLinks = map[string]int{}
	for _, s := range steps {
		if s.Op == patch.Create && s.isLink() {
			pl.newLinks[s.name()] = s.Commit
		}
	}
	d := &draft{tree: pl.base.Clone()}
	room := &edit.Budget{Limit: pl.opts.MaxBinarySize}
	for len(steps) > 0 {
		r, err := pl.nextRound(d.tree, steps)
		if err != nil {
			return nil, err
		}
		if err := parallel.Each(ctx, len(r.steps), func(i int) error { return r.steps[i].fail(r.steps[i].edit(ctx, &pl.opts, room)) }); err != nil {
			return nil, err
		}
		if err := r.enter(ctx); err != nil {
			return nil, err
		}
		for _, s := range r.steps {
			// In a series, each step would keep one more version of its file.
			if !pl.opts.keepEntries {
				s.before, s.after = overlay.Entry{}, overlay.Entry{}
			}
		}
		d.steps, steps = append(d.steps, r.steps...), steps[len(r.steps):]
		if slices.ContainsFunc(r.steps, fails) {
			break
		}
	}
	return d, nil
}

// count returns the number of steps with an outcome.
func (d *draft) count(outcome Outcome) int {
	n := 0
	for _, s := range d.steps {
		if s.result.Outcome == outcome {
			n++
		}
	}
	return n
}
