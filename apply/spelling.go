package apply

import (
	"context"
	"slices"

	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// trySpellings is trySeries for a file system that may take two names of the steps,
// such as Readme and README, for one file. It keeps the first of the tree's readings
// in which all fits, or else the likeliest.
func (pl *planner) trySpellings(ctx context.Context, steps []step) (likeliest *draft, _ error) {
	readings := pl.base.Readings(endsOf(steps))
	for _, reading := range readings {
		own := steps
		if len(readings) > 1 {
			own = slices.Clone(steps) // trySeries marks them
		}
		pl.base = reading
		d, err := pl.trySeries(ctx, own)
		if err != nil || d.count(Refused)+d.count(Rejected)+d.count(Conflict) == 0 {
			return d, err
		}
		if likeliest == nil {
			likeliest = d
		}
	}
	pl.base = readings[0]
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

// chooseSpellings has the disk read as the old record most likely left it.
func (rc *recording) chooseSpellings() {
	steps := make([]step, len(rc.old.Files))
	for i, f := range rc.old.Files {
		steps[i] = newStep(f, 1, "")
	}
	rc.disk = rc.disk.Readings(endsOf(reversed(steps)))[0]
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
