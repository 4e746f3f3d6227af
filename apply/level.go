package apply

import (
	"cmp"
	"io/fs"
	"path"
	"slices"

	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/patch"
)

// level returns the strip level for a patch. made holds the names that earlier
// patches of the same run leave behind.
func (pl *planner) level(p *patch.Patch, made map[string]bool) int {
	if given := cmp.Or(p.Strip, pl.opts.Strip); given != nil {
		return *given
	}
	if strip.Prefixed(p.Files) {
		return 1
	}
	best, most := strip.Likely(p.Files), 0
	if pl.opts.Target != "" {
		return best
	}
	for level := range strip.Highest(p.Files) + 1 {
		steps := pl.stripped(p, level, "")
		found, wanted := pl.existing(steps, made)
		if most == 0 && found == 0 && pl.seemDeleted(steps) {
			return level
		}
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

// seemDeleted reports whether the only files that steps need are to be deleted,
// and the directory of one is there without it. A higher level would then take a
// second run to some other file of the same name.
func (pl *planner) seemDeleted(steps []step) bool {
	steps = slices.DeleteFunc(slices.Clone(steps), func(s step) bool { return !pl.needsFile(s) })
	return !slices.ContainsFunc(steps, func(s step) bool { return s.Op != patch.Create && s.Op != patch.Delete }) &&
		slices.ContainsFunc(steps, func(s step) bool { return pl.isDir(path.Dir(s.name())) })
}

// isDir reports whether a name is that of a directory below the root.
func (pl *planner) isDir(name string) bool {
	real, err := pl.base.Resolve(name, true)
	if err != nil || pl.fsys == nil {
		return false
	}
	info, err := fs.Stat(pl.fsys, real)
	return err == nil && info.IsDir()
}
