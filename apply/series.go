package apply

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// trySeries is try, but leaves out each series that the tree holds as a whole.
// The steps of a series cannot tell that one by one, since later ones have
// changed what earlier ones wrote. It is present if all of it reverses, unless
// it applies at least as well.
func (pl *planner) trySeries(ctx context.Context, steps []step) (*draft, error) {
	// A link that the series itself has left can make its earlier names unsafe.
	forward, unsafe := pl.try(ctx, steps)
	if unsafe != nil && !errors.Is(unsafe, ErrUnsafeName) {
		return nil, unsafe
	}
	series := findSeries(steps)
	members := slices.Sorted(slices.Values(slices.Concat(series...)))
	if len(members) == 0 {
		return forward, unsafe
	}
	back := make([]step, len(members))
	for k, i := range members {
		back[k] = steps[i]
	}
	back = reversed(back)
	for k := range back {
		back[k].excluded = back[k].carried() != nil
	}
	backward, err := pl.try(ctx, back)
	if err != nil {
		return forward, cmp.Or(ctx.Err(), unsafe) // what cannot be reversed is not present
	}
	undoing := map[int]*step{}
	for k, i := range members {
		undoing[i] = backward.steps[len(members)-1-k]
	}
	found := false
	for _, s := range series {
		applies, doubt := false, 0
		if forward != nil {
			applies, doubt = fit(s, func(i int) *step { return forward.steps[i] })
		}
		reverses, backDoubt := fit(s, func(i int) *step { return undoing[i] })
		if applies && reverses && backDoubt == doubt && !slices.ContainsFunc(s, func(i int) bool { return steps[i].Op != patch.Rename }) {
			forward.steps[s[0]].warnings = []string{"trades places with other files, and nothing shows whether they have done so before"}
		}
		if reverses && (!applies || backDoubt < doubt) {
			for _, i := range s {
				steps[i].done, found = true, true
			}
		}
	}
	if !found {
		return forward, unsafe
	}
	return pl.try(ctx, steps)
}

// fit reports whether all steps of a series apply, and with how much doubt.
func fit(series []int, taken func(i int) *step) (applies bool, doubt int) {
	for _, i := range series {
		if taken(i).result.Outcome != Applied {
			return false, 0
		}
		doubt += taken(i).doubt
	}
	return true, doubt
}

// findSeries returns the groups of two or more steps that are joined by their
// names: the same one, or that of a file which trades places with a directory.
func findSeries(steps []step) [][]int {
	leader := make([]int, len(steps)) // a disjoint-set forest
	find := func(i int) int {
		for leader[i] != i {
			leader[i] = leader[leader[i]]
			i = leader[i]
		}
		return i
	}
	last := map[string]int{}
	for i, s := range steps {
		leader[i] = i
		if s.excluded {
			continue
		}
		for _, name := range s.names {
			if j, ok := last[name]; ok {
				leader[find(j)] = i
			}
			last[name] = i
		}
	}
	for i, s := range steps {
		for _, name := range s.names {
			for dir := range overlay.Parents(name) {
				if j, ok := last[dir]; ok && !s.excluded {
					leader[find(j)] = find(i)
				}
			}
		}
	}
	groups := make([][]int, len(steps))
	for i := range steps {
		groups[find(i)] = append(groups[find(i)], i)
	}
	return slices.DeleteFunc(groups, func(g []int) bool { return len(g) < 2 })
}
