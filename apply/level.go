package apply

import (
	"slices"

	"github.com/mkpatch/mkpatch/internal/strip"
	"github.com/mkpatch/mkpatch/patch"
)

// level returns the strip level for a patch. made holds the names that earlier
// patches of the same run leave behind.
func (pl *planner) level(p *patch.Patch, made map[string]bool) int {
	if pl.opts.Strip != nil {
		return *pl.opts.Strip
	}
	if strip.Prefixed(p.Files) {
		return 1
	}
	best, most := strip.Likely(p.Files), 0
	if pl.opts.Target != "" {
		return best
	}
	for level := range strip.Highest(p.Files) + 1 {
		found, wanted := pl.existing(pl.stripped(p, level, ""), made)
		if found > most {
			best, most = level, found
		}
		if found > 0 && found == wanted {
			break
		}
	}
	return best
}

// needsFile reports whether a step, not yet reversed, works on a file that exists.
func (pl *planner) needsFile(s step) bool {
	if pl.opts.Reverse {
		return !s.excluded && s.Op != patch.Delete
	}
	return !s.excluded && s.Op != patch.Create
}

// existing counts the steps whose file is there, and those that need one.
func (pl *planner) existing(steps []step, made map[string]bool) (found, wanted int) {
	exists := func(name string) bool {
		real, err := pl.base.Resolve(name, false)
		if err != nil {
			return false
		}
		e, err := pl.base.Get(real)
		return made[name] || err == nil && e.Exists()
	}
	for _, s := range steps {
		if !pl.needsFile(s) {
			continue
		}
		if wanted++; slices.ContainsFunc(s.names, exists) {
			found++
		}
	}
	return found, wanted
}
