package apply

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/patch"
)

// This file finds the strip level of each patch. A namesake is not the file, so the
// level follows from the patch's names where it can:
//
//	a/lib/x      b/lib/x      1
//	v1/lib/x     v2/lib/x     1, or 0 in the directory that holds v1 or v2
//	shop/lib/x   shop/lib/x   open; 0 for a start
//
// A higher level is a guess, which needs proof. Only files that are there both
// before and after the run have a say, so that a second run chooses as the first.

// A proof is what shows that a file is the one that a diff means.
type proof uint8

const (
	noProof  proof = iota
	movedFit       // each hunk fits without fuzz
	exactFit       // and at its stated line
	sameHash
)

// A level is the strip level of one patch.
type level struct {
	n int
	// For a guess, dirs is what it strips beyond the level of the names: "lib" if it takes
	// a/lib/x for x. needs is what each changed file has to show.
	dirs  string
	needs proof
	// failed says that a guess was tried for the patch, and did not stand.
	failed bool
}

// A resolver chooses the levels of a run.
type resolver struct {
	*planner
	patches []*patch.Patch
	// fleeting counts, for each name, the diffs of the run that create, delete, move or
	// copy a file under it. Whether such a name exists depends on how much of the run
	// the tree holds, so it says nothing of the level.
	fleeting map[string]int
	ruledOut map[string]bool // the dirs of guesses that did not stand
}

func (pl *planner) newResolver(patches []*patch.Patch) *resolver {
	patches = pl.withSlashes(patches)
	patches = native(patches)
	r := &resolver{planner: pl, patches: patches, fleeting: map[string]int{}, ruledOut: map[string]bool{}}
	for _, p := range patches {
		own := strip.Own(p.Files).Level
		if given := cmp.Or(p.Strip, pl.opts.Strip); given != nil {
			own = *given
		}
		for _, f := range p.Files {
			if !stays(f) || f.Op != patch.Modify {
				for _, name := range slices.Compact(newStep(f, own, "").names) {
					r.fleeting[name]++
				}
			}
		}
	}
	return r
}

// stays reports whether a diff's file is there before and after, under some name.
func stays(f *patch.File) bool { return f.Op != patch.Create && f.Op != patch.Delete && !mayCreate(f) }

// resolve returns the level of each patch, and the draft that they lead to.
func (r *resolver) resolve(ctx context.Context) ([]level, *draft, error) {
	for {
		levels := r.choose()
		steps, err := r.steps(r.patches, levels, "")
		if err != nil {
			return nil, nil, err
		}
		r.base.Prefetch(ctx, includedNames(steps))
		d, err := r.trySpellings(ctx, steps)
		if err != nil {
			return nil, nil, err
		}
		if r.guessesStand(levels, d) {
			return levels, d, nil
		}
	}
}

// guessesStand checks the proofs, and rules out the guesses that lack one. Each
// changed file has to show what its guess needs. A bare rename or change of mode has
// nothing to show, and goes with the rest.
func (r *resolver) guessesStand(levels []level, d *draft) bool {
	weakest := map[level]proof{}
	lone := map[level]string{} // the file, if a guess concerns only one
	for _, s := range d.steps {
		bare := len(s.Hunks) == 0 && s.shown == exactFit
		if !s.guessed || s.excluded || !stays(s.File) || bare {
			continue
		}
		l := levels[s.patch]
		if was, ok := weakest[l]; !ok {
			weakest[l], lone[l] = s.shown, s.name()
		} else if weakest[l] = min(was, s.shown); lone[l] != s.name() {
			delete(lone, l)
		}
	}
	stand := true
	var warnings []string
	for _, l := range levels {
		if name, ok := lone[l]; ok && weakest[l] == movedFit && !strings.Contains(name, "/") {
			weakest[l] = noProof // One Makefile is much like another.
		}
		fits := [...]string{movedFit: "fits", exactFit: "fits exactly", sameHash: ""}[weakest[l]]
		text := fmt.Sprintf("the names leave it open which files are meant, and every hunk %s %s%d", fits, strip.AtLevel, l.n)
		switch {
		case weakest[l] < l.needs:
			r.ruledOut[l.dirs], stand = true, false
		case fits != "" && !slices.Contains(warnings, text):
			warnings = append(warnings, text)
		}
	}
	if stand {
		r.warnings = append(r.warnings, warnings...)
	}
	return stand
}

// choose returns the levels that are not ruled out. A patch none of whose files is
// found follows a guess for another patch that starts with the same directories.
func (r *resolver) choose() []level {
	levels, found := make([]level, len(r.patches)), make([]bool, len(r.patches))
	guesses := map[string]level{}
	for i, p := range r.patches {
		if levels[i], found[i] = r.byFiles(p); levels[i].dirs != "" {
			guesses[levels[i].dirs] = levels[i]
		}
	}
	for i, p := range r.patches {
		if found[i] {
			continue
		}
		names := r.span(p)
		levels[i].n = r.byDirectories(p, names)
		for n := names.Level + 1; len(guesses) > 0 && n <= strip.Depth(p.Files); n++ {
			old, new := r.between(p, names.Level, n)
			if l, ok := guesses[cmp.Or(new, old)]; ok {
				levels[i] = level{n: n, dirs: l.dirs, needs: l.needs}
			}
		}
	}
	return levels
}

// span returns what the names of a patch say. Names that only differ below a
// directory of this tree, as lib/dep.orig/x and lib/dep/x do, say nothing: x in
// the root is a namesake.
func (r *resolver) span(p *patch.Patch) strip.Span {
	names := strip.Own(p.Files)
	if names.Level > names.Lowest+1 {
		old, new := r.between(p, names.Lowest, names.Lowest+1)
		if old == new && r.isDir(old) {
			return strip.Span{Lowest: names.Lowest, Level: names.Lowest, Open: names.Lowest == 0}
		}
	}
	return names
}

// byFiles returns the level that is given, or else the one that the files of the
// tree call for, and whether there is one.
func (r *resolver) byFiles(p *patch.Patch) (l level, found bool) {
	if given := cmp.Or(p.Strip, r.opts.Strip); given != nil {
		return level{n: *given}, true
	}
	names := r.span(p)
	if r.opts.Target != "" {
		return level{n: names.Level}, true
	}
	most := 0
	for n := names.Lowest; n <= names.Level; n++ {
		if count := r.count(p, n, names, names.Lowest == names.Level); count > most {
			l.n, most = n, count
		}
	}
	if most > 0 {
		return l, true
	}
	return r.guess(p, names)
}

// guess returns a level above that of the names at which files are found: one that
// the root's path confirms, or else the lowest. If that does not stand, none above it
// is tried: where shop/lib/x does not fit lib/x, it is still not meant for x.
func (r *resolver) guess(p *patch.Patch, names strip.Span) (l level, found bool) {
	for n := names.Level + 1; n <= strip.Depth(p.Files); n++ {
		old, new := r.between(p, names.Level, n)
		dirs := cmp.Or(new, old)
		top, _, several := strings.Cut(dirs, "/")
		switch {
		case dirs == "" || r.count(p, n, names, true) == 0:
		case r.rootEndsIn(old) || r.rootEndsIn(new):
			return level{n: n, dirs: dirs}, true
		case found || l.failed:
		case r.ruledOut[dirs]:
			l.failed = true
		case several && r.isDir(top):
			// With node_modules here, node_modules/dep/x is missing, whatever x holds.
		case !names.Open:
			l, found = level{n: n, dirs: dirs, needs: sameHash}, true
		case several || r.isDir(top):
			l, found = level{n: n, dirs: dirs, needs: exactFit}, true
		default:
			// This is the usual patch of a release, from shop-1.0/x.orig to shop-1.0/x.
			l, found = level{n: n, dirs: dirs, needs: movedFit}, true
		}
	}
	return l, found
}

// count returns how many of the patch's edited or moved files are found at level n.
// It leaves out those that another diff of the run makes come or go. For a guess, a
// file that the run is yet to create counts as found. With oneWillDo it stops at the first.
func (r *resolver) count(p *patch.Patch, n int, names strip.Span, oneWillDo bool) (found int) {
	exists := func(name string) bool { return r.fleeting[name] > 0 && n > names.Level || r.exists(name) }
	for _, f := range p.Files {
		own := 0
		if f.Op != patch.Modify {
			own = 1 // a move does not count against itself
		}
		isFleeting := func(name string) bool { return r.fleeting[name] > own }
		if !stays(f) || slices.ContainsFunc(newStep(f, names.Level, "").names, isFleeting) {
			continue
		}
		if s := newStep(f, n, ""); !r.filter.Excludes(s.names...) && slices.ContainsFunc(s.names, exists) {
			if found++; oneWillDo {
				break
			}
		}
	}
	return found
}

// byDirectories chooses for a patch whose files say nothing, as when it only creates
// and deletes. It takes a level below that of the names if the files' directories
// are there, which they are beside the two trees that were compared.
func (r *resolver) byDirectories(p *patch.Patch, names strip.Span) int {
	anyDir := func(n int) bool {
		return slices.ContainsFunc(r.stripped(p, n, ""), func(s step) bool {
			return !s.excluded && slices.ContainsFunc(s.names, func(name string) bool { return r.isDir(path.Dir(name)) })
		})
	}
	for n := names.Lowest; n < names.Level; n++ {
		old, new := r.between(p, n, names.Level)
		switch {
		case r.isDir(old) && r.isDir(new) && old != new:
			return n
		case r.rootEndsIn(old) || r.rootEndsIn(new) || !anyDir(n):
		case !anyDir(names.Level) || slices.ContainsFunc(r.stripped(p, n, ""), r.needsFile):
			return n
		}
	}
	return names.Level
}

// between returns the directories that level high strips and level low does not, for
// the old and the new names of a patch. Both are empty unless all files agree.
func (r *resolver) between(p *patch.Patch, low, high int) (old, new string) {
	var dirs [2]string
	for _, f := range p.Files {
		if r.filter.Excludes(newStep(f, high, "").names...) {
			continue
		}
		for side, name := range []string{f.OldName, f.NewName} {
			rest := strip.Name(name, high)
			if rest == "" {
				continue
			}
			dir := path.Clean(strings.TrimSuffix(strip.Name(name, low), rest))
			if dirs[side] != "" && dirs[side] != dir {
				return "", ""
			}
			dirs[side] = dir
		}
	}
	return dirs[0], dirs[1]
}

// StripLevels returns the strip level that a run in fsys would use for each patch.
func StripLevels(ctx context.Context, fsys fs.FS, opts *Options, patches ...*patch.Patch) ([]int, error) {
	pl, err := newPlanner(fsys, opts)
	if err != nil {
		return nil, err
	}
	r := pl.newResolver(patches)
	levels := r.choose()
	if slices.ContainsFunc(levels, func(l level) bool { return l.needs != noProof }) {
		if levels, _, err = r.resolve(ctx); err != nil {
			return nil, err
		}
	}
	numbers := make([]int, len(levels))
	for i, l := range levels {
		numbers[i] = l.n
	}
	return numbers, nil
}
