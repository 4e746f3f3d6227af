package apply

import (
	"context"
	"fmt"
	"io/fs"
	"iter"
	"path"
	"slices"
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

// suggest looks for a strip level or a subdirectory that suits patches better,
// and returns it as advice. found says that their files exist where they were
// tried, so that only a place where they fit is worth a word.
func (pl *planner) suggest(ctx context.Context, patches []*patch.Patch, found bool) string {
	if pl.opts.Target != "" || pl.fsys == nil || len(patches) == 0 {
		return ""
	}
	other := *pl
	other.opts.OnMisfit = Refuse
	fallback, trials := "", 0
	fits := func(level int, dir, flags string) bool {
		steps := other.stripped(patches[0], level, dir)
		if n, wanted := other.existing(steps, nil); n == 0 || 2*n < wanted || trials == maxTrials {
			return false
		}
		trials++
		if !found && fallback == "" {
			fallback = "the files are found with " + flags
		}
		other.opts.Strip = &level
		steps, err := other.steps(patches, dir)
		if err != nil {
			return false
		}
		d, err := other.trySeries(ctx, steps)
		return err == nil && d.count(Refused) == 0
	}
	used := pl.level(patches[0], nil)
	for level := range strip.Depth(patches[0].Files) + 1 {
		if flags := fmt.Sprintf("-p%d", level); level != used && fits(level, "", flags) {
			return "the patch fits with " + flags
		}
	}
	for dir := range pl.dirsHolding(pl.stripped(patches[0], used, "")) {
		if flags := "-d " + dir; fits(used, dir, flags) {
			return "the patch fits with " + flags
		}
	}
	return fallback
}

// dirsHolding yields the subdirectories, the shallow ones first, that hold the
// first component of the first name that the steps need.
func (pl *planner) dirsHolding(steps []step) iter.Seq[string] {
	return func(yield func(string) bool) {
		i := slices.IndexFunc(steps, pl.needsFile)
		if i < 0 {
			return
		}
		wanted := func(e fs.DirEntry) bool {
			return slices.ContainsFunc(steps[i].names, func(name string) bool {
				first, _, _ := strings.Cut(name, "/")
				return first == e.Name()
			})
		}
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

// advise adds a suggestion to a draft in which no file turned out to be right.
func (pl *planner) advise(ctx context.Context, d *draft, patches []*patch.Patch) {
	var first *MisfitError
	found, onlyDeletes := false, len(d.steps) > 0
	for _, s := range d.steps {
		fitted := slices.ContainsFunc(s.result.Hunks, func(h HunkResult) bool { return h.Outcome == Applied || h.Outcome == AlreadyApplied })
		if fitted && s.Op == patch.Modify {
			return
		}
		onlyDeletes = onlyDeletes && s.Op == patch.Delete && s.result.Outcome == AlreadyApplied
		if misfits := s.result.misfits(); first == nil && len(misfits) > 0 {
			first, found = misfits[0], misfits[0].Cause != Missing
		}
	}
	if first != nil && (first.Cause == Missing || first.Cause == Differs) {
		if advice := pl.suggest(ctx, patches, found); advice != "" {
			first.Hint = advice
		}
	} else if onlyDeletes {
		if advice := pl.suggest(ctx, patches, true); advice != "" {
			pl.warn("", "none of the files to be deleted is there, but "+advice)
		}
	}
}
