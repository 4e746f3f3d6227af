package apply

import (
	"cmp"
	"context"
	"slices"

	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// trySeries is try, but leaves out the part of each series that the tree holds.
func (pl *planner) trySeries(ctx context.Context, steps []step) (*draft, error) {
	series := findSeries(steps)
	if len(series) > 0 {
		steps = slices.Clone(steps) // They are about to be marked.
	}
	for _, members := range series {
		own := make([]step, len(members))
		for k, i := range members {
			own[k] = steps[i]
		}
		sr := pl.newSeries(own)
		best, rival := sr.longest(ctx)
		if pl.opts.refreshing && rival == nil {
			best = sr.shortest(ctx, best) // what counts as done is dropped from the patches
		}
		if err := cmp.Or(ctx.Err(), sr.noRoom); err != nil {
			return nil, err
		}
		switch {
		case rival == nil:
		case !allAre(own, patch.Rename):
			best = rival
			steps[members[rival.k]].refusal = &refusal{Ambiguous, "the changes from here on fit, but they also seem to be there already"}
		default:
			best = rival
			steps[members[rival.k]].warnings = []string{"trades places with other files, and nothing shows whether they have done so before"}
		}
		for k, i := range members[:best.k] {
			steps[i].done, steps[i].shown = true, best.taken[k].shown
			if best.taken[k].hadMode && allAre(own, patch.Modify) {
				// The file has the content of this step, and lacks its mode.
				mode := *steps[i].File
				mode.Hunks, mode.Binary = nil, nil
				steps[i].File, steps[i].done = &mode, false
			}
		}
	}
	return pl.try(ctx, steps)
}

// allAre reports whether each step has that op.
func allAre(steps []step, op patch.Op) bool {
	return !slices.ContainsFunc(steps, func(s step) bool { return s.Op != op })
}

// entryAt returns what stands at a name in a tree: nothing if that cannot be told.
func entryAt(tree *overlay.Tree, name string) (e overlay.Entry) {
	if real, err := tree.Resolve(name, false); err == nil {
		e, _ = tree.Get(real)
	}
	return e
}

// entryHash returns the blob hash of an entry, or "" if it is absent or cannot be read.
func entryHash(ctx context.Context, e overlay.Entry) (hash string) {
	large, err := e.ReadPages(ctx, func(r *paged.Reader) error {
		h := blob.NewHasher(r.Size())
		_, err := r.Content().WriteTo(h)
		hash = h.String()
		return err
	})
	if !large && err == nil && e.Exists() {
		var content []byte
		content, err = e.Read(nil)
		hash = blob.Hash(content)
	}
	if err != nil {
		return ""
	}
	return hash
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
