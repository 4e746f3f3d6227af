package strip

import (
	"path/filepath"
	"slices"

	"github.com/mkpatch/mkpatch/patch"
)

// Native returns the files with slashes in place of this system's separator. Programs
// on Windows write `src\f` into a diff. Git does not, so in its diffs a backslash is
// part of a name, which Windows cannot have.
func Native(files []*patch.File) []*patch.File {
	if filepath.Separator == '/' {
		return files
	}
	files = slices.Clone(files)
	for i, f := range files {
		if f.Format != patch.Git {
			own := *f
			own.OldName, own.NewName = filepath.ToSlash(f.OldName), filepath.ToSlash(f.NewName)
			files[i] = &own
		}
	}
	return files
}
