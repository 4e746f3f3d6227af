package apply

import (
	"path"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/patch"
)

// withSlashes returns the patches, with slashes for backslashes in those that were
// made on Windows. Elsewhere a backslash can be part of a name, so the tree decides.
func (pl *planner) withSlashes(patches []*patch.Patch) []*patch.Patch {
	patches = slices.Clone(patches)
	for i, p := range patches {
		odd := slices.DeleteFunc(slices.Clone(p.Files), func(f *patch.File) bool {
			return !strings.Contains(f.OldName, `\`) && !strings.Contains(f.NewName, `\`)
		})
		if slices.ContainsFunc(odd, pl.foundAsWritten) || !slices.ContainsFunc(odd, pl.foundWithSlashes) {
			continue
		}
		mended := *p
		mended.Files = make([]*patch.File, len(p.Files))
		for j, f := range p.Files {
			file := *f
			file.OldName, file.NewName = slashed(f.OldName), slashed(f.NewName)
			mended.Files[j] = &file
		}
		patches[i] = &mended
	}
	return patches
}

func slashed(name string) string { return strings.ReplaceAll(name, `\`, "/") }

func (pl *planner) foundAsWritten(f *patch.File) bool {
	return slices.ContainsFunc(nameEnds(f.OldName, f.NewName), func(name string) bool {
		return strings.Contains(name, `\`) && pl.exists(name)
	})
}

// foundWithSlashes reports whether slashes lead to the file of f, or to its
// directory. A name in quotes is meant as it is, unless it has to exist and does not.
func (pl *planner) foundWithSlashes(f *patch.File) bool {
	if !f.Source.Backslash {
		// A name that is new does not have to exist. Nor does what follows the last
		// backslash show anything by its end alone, as x does in `a\b/x`.
		return f.Op == patch.Modify && stays(f) && slices.ContainsFunc([]string{f.OldName, f.NewName}, func(name string) bool {
			last := strings.LastIndexByte(name, '\\')
			found := func(end string) bool { return len(end) >= len(name)-last-1 && pl.exists(end) }
			return last >= 0 && slices.ContainsFunc(nameEnds(slashed(name)), found)
		})
	}
	for _, name := range []string{f.OldName, f.NewName} {
		if top, _, ok := strings.Cut(name, `\`); ok && (top == "a" || top == "b" || top == ".") {
			return true // that directory is the root
		}
	}
	return slices.ContainsFunc(nameEnds(slashed(f.OldName), slashed(f.NewName)), func(name string) bool {
		return stays(f) && pl.exists(name) || strings.Contains(name, "/") && pl.isDir(path.Dir(name))
	})
}

// nameEnds returns what each strip level leaves of the names.
func nameEnds(names ...string) (ends []string) {
	for _, name := range names {
		for n := 0; strip.Name(name, n) != ""; n++ {
			ends = append(ends, strip.Name(name, n))
		}
	}
	return ends
}
