package apply

import (
	"cmp"
	"context"
	"io/fs"
	"iter"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/reserved"
	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/patch"
)

// The bounds on looking for another place for a patch.
const (
	maxDirs   = 5000
	maxTrials = 8
)

// A spot is another place for the patches of a run: another strip level, or the
// same ones in a subdirectory.
type spot struct {
	levels []level
	dir    string
	words  string // such as "in the subdirectory shop"
}

// advise looks at a draft in which no file turned out to be right, for signs that
// the run is in the wrong place.
func (r *resolver) advise(ctx context.Context, d *draft, levels []level) {
	if r.opts.Target != "" || r.fsys == nil {
		return
	}
	var misfit *step
	var deleted, created []*step
	anyHere := false
	for _, s := range d.steps {
		fitted := slices.ContainsFunc(s.result.Hunks, func(h HunkResult) bool { return h.Outcome == Applied || h.Outcome == AlreadyApplied })
		here := slices.ContainsFunc(s.names, r.exists)
		switch {
		case s.excluded:
			continue
		case fitted && here && s.Op == patch.Modify:
			return
		case misfit == nil && len(s.result.misfits()) > 0:
			misfit = s
		case s.Op == patch.Delete:
			deleted = append(deleted, s)
		case s.Op == patch.Create:
			created = append(created, s)
		}
		anyHere = anyHere || here
	}
	switch {
	case misfit != nil:
		if m := misfit.result.misfits()[0]; m.Cause == Missing || m.Cause == Differs {
			r.hint(ctx, m, misfit.patch, levels)
		}
	case anyHere || r.opts.verifying:
	case len(deleted) > 0 && r.adviseOnDeletions(ctx, deleted, levels):
	case len(created) > 0:
		r.adviseOnCreations(created, levels)
	}
}

// hint gives a misfit of the ith patch a better place, if there is one.
func (r *resolver) hint(ctx context.Context, m *MisfitError, i int, levels []level) {
	switch where, how := r.bestSpot(ctx, i, levels); {
	case how == changes:
		m.Hint = "the patch fits " + where.words
	case how == holds:
		m.Hint = "the patch is there already " + where.words
	case how == hasFiles && m.Cause == Missing:
		m.Hint = "the files are found " + where.words
	}
}

// adviseOnDeletions is for a run none of whose files is there. A second run looks
// like that, but so does one in the wrong place. It reports whether it has spoken.
func (r *resolver) adviseOnDeletions(ctx context.Context, steps []*step, levels []level) bool {
	nested, dirsHere := r.directories(steps)
	if dirsHere > 0 {
		return false
	}
	where, how := r.bestSpot(ctx, steps[0].patch, levels)
	switch {
	case how == changes && nested > 0:
		for _, s := range steps {
			s.refuse(Missing, "is to be deleted, but is not there, and nor is its directory")
		}
		steps[0].result.Misfit.Hint = "the patch fits " + where.words
	case how == changes:
		r.warn("", "none of the files to be deleted is there, but the patch fits "+where.words)
	case how == hasFiles && nested > 0 && where.dir != "":
		r.warn("", "none of the files to be deleted is there, but files of their names are found "+where.words)
	default:
		return false
	}
	return true
}

// adviseOnCreations warns if the directories of new files stand somewhere else.
func (r *resolver) adviseOnCreations(steps []*step, levels []level) {
	nested, dirsHere := r.directories(steps)
	if nested == 0 || dirsHere > 0 {
		return
	}
	i := steps[0].patch
	for where := range r.spots(i, levels, func(s step) bool { return !s.excluded && strings.Contains(s.name(), "/") }) {
		var moved []*step
		for _, s := range r.stripped(r.patches[i], where.levels[i].n, where.dir) {
			if !s.excluded && path.Dir(s.name()) != where.dir {
				moved = append(moved, &s)
			}
		}
		stripped := "" // what the spot takes off the names, beyond what the run does
		if n := where.levels[i].n; n > levels[i].n {
			stripped = cmp.Or(r.between(r.patches[i], levels[i].n, n))
		}
		if n, there := r.directories(moved); there > 0 && 2*there >= n || n == 0 && r.rootEndsIn(stripped) {
			r.warn("", "the directories of the new files are not here, but they are found "+where.words)
			return
		}
	}
}

// directories counts the steps whose file is in a subdirectory, and those of them
// whose directory exists.
func (pl *planner) directories(steps []*step) (nested, existing int) {
	for _, s := range steps {
		if dir := path.Dir(s.name()); dir != "." {
			if nested++; pl.isDir(dir) {
				existing++
			}
		}
	}
	return nested, existing
}

// A suiting says how well a spot suits a run.
type suiting int

const (
	unsuited suiting = iota
	hasFiles         // at least half of the files are there
	holds            // the patches are there already
	changes          // they fit, and the tree there lacks them
)

// bestSpot returns the first of the spots that suit the run best. The files of the
// ith patch show where to look. Of the strip levels only the lowest that has them
// counts, as those at a higher one are namesakes.
func (r *resolver) bestSpot(ctx context.Context, i int, levels []level) (best spot, how suiting) {
	other := *r.planner
	other.opts.OnMisfit = Refuse
	trials := 0
	for where := range r.spots(i, levels, r.needsFile) {
		if where.dir == "" && trials > 0 {
			continue
		}
		needed := slices.DeleteFunc(r.stripped(r.patches[i], where.levels[i].n, where.dir), func(s step) bool { return !r.needsFile(s) })
		wanted := len(needed)
		missing := len(slices.DeleteFunc(needed, func(s step) bool { return slices.ContainsFunc(s.names, r.exists) }))
		if missing == wanted || 2*missing > wanted {
			continue
		}
		if this := other.suits(ctx, r.patches, where); this > how {
			best, how = where, this
		}
		if trials++; how == changes || trials == maxTrials {
			break
		}
	}
	return best, how
}

// suits tries patches at a spot that has their files.
func (pl *planner) suits(ctx context.Context, patches []*patch.Patch, where spot) suiting {
	steps, err := pl.steps(patches, where.levels, where.dir)
	if err != nil {
		return hasFiles
	}
	switch d, err := pl.trySeries(ctx, steps); {
	case err != nil || d.count(Refused) > 0:
		return hasFiles
	case d.count(Applied) == 0:
		return holds
	}
	return changes
}

// spots yields the other strip levels for the ith patch, and then the subdirectories
// that hold the first component of a name: that of its first step to pass guide.
func (r *resolver) spots(i int, levels []level, guide func(step) bool) iter.Seq[spot] {
	at := func(n func(j int) int) []level {
		all := make([]level, len(levels))
		for j := range all {
			all[j].n = n(j)
		}
		return all
	}
	return func(yield func(spot) bool) {
		p := r.patches[i]
		for n := 0; n <= strip.Depth(p.Files) && p.Strip == nil; n++ {
			all := at(func(j int) int {
				if r.patches[j].Strip != nil {
					return levels[j].n
				}
				return n
			})
			if n != levels[i].n && !yield(spot{levels: all, words: strip.AtLevel + strconv.Itoa(n)}) {
				return
			}
		}
		steps := r.stripped(p, levels[i].n, "")
		first := slices.IndexFunc(steps, guide)
		if first < 0 {
			return
		}
		for dir := range r.dirsHolding(steps[first].names) {
			if !yield(spot{at(func(j int) int { return levels[j].n }), dir, strip.InDir + dir}) {
				return
			}
		}
	}
}

// dirsHolding yields the subdirectories, the shallow ones first, that hold the
// first component of one of the names.
func (pl *planner) dirsHolding(names []string) iter.Seq[string] {
	wanted := func(e fs.DirEntry) bool {
		return slices.ContainsFunc(names, func(name string) bool {
			first, _, _ := strings.Cut(name, "/")
			return first == e.Name()
		})
	}
	return func(yield func(string) bool) {
		queue := []string{"."}
		for n := 0; n < len(queue) && n < maxDirs; n++ {
			entries, _ := fs.ReadDir(pl.fsys, queue[n]) // what cannot be read is not suggested
			if n > 0 && slices.ContainsFunc(entries, wanted) && !yield(queue[n]) {
				return
			}
			for _, e := range entries {
				if e.IsDir() && !reserved.Name(e.Name()) {
					queue = append(queue, path.Join(queue[n], e.Name()))
				}
			}
		}
	}
}
