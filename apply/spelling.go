package apply

import (
	"cmp"
	"context"
	"slices"

	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// trySpellings is trySeries for a file system that may take two names of the steps,
// such as Readme and README, for one file. It keeps the first of the tree's readings
// in which all fits, or else the likeliest.
func (pl *planner) trySpellings(ctx context.Context, steps []step) (*draft, error) {
	return firstThatFits(&pl.base, steps, func() (*draft, error) {
		return pl.trySeries(ctx, steps)
	})
}

// undoAnySpelling is to undo what trySpellings is to trySeries.
func (rc *recording) undoAnySpelling(ctx context.Context) (*draft, error) {
	steps := make([]step, len(rc.old.Files))
	for i, f := range rc.old.Files {
		steps[i] = newStep(f, 1, "")
	}
	return firstThatFits(&rc.disk, reversed(steps), func() (*draft, error) { return rc.undo(ctx) })
}

// firstThatFits calls try with each reading in the place of tree, and leaves there the
// one whose draft it returns.
func firstThatFits(tree **overlay.Tree, steps []step, try func() (*draft, error)) (likeliest *draft, _ error) {
	readings := (*tree).Readings(endsOf(steps))
	for _, *tree = range readings {
		d, err := try()
		if err != nil || d.count(Refused)+d.count(Rejected)+d.count(Conflict) == 0 {
			return d, err
		}
		likeliest = cmp.Or(likeliest, d)
	}
	*tree = readings[0]
	return likeliest, nil
}

func endsOf(steps []step) (ends overlay.Ends) {
	for _, s := range steps {
		switch {
		case s.excluded:
		case s.makes() && s.moves():
			ends.Add(s.OldName, s.NewName)
		case s.makes():
			ends.Add("", s.name())
		default:
			ends.Add(s.name(), "")
		}
	}
	return ends
}

// native returns the patches with their names as this system means them.
func native(patches []*patch.Patch) []*patch.Patch {
	patches = slices.Clone(patches)
	for i, p := range patches {
		own := *p
		own.Files = strip.Native(p.Files)
		patches[i] = &own
	}
	return patches
}
