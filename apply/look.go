package apply

import (
	"path"
	"path/filepath"
	"strings"

	"github.com/mkpatch/mkpatch/internal/tree"
	"github.com/mkpatch/mkpatch/internal/tree/walk"
	"github.com/mkpatch/mkpatch/patch"
)

// What the planner asks about its tree while it looks for the files of a patch.

// rootEndsIn reports whether dirs, such as "vendor/lib", is the end of the root's
// path: as it was given, or with its links resolved.
func (pl *planner) rootEndsIn(dirs string) bool {
	var root string
	switch fsys := pl.fsys.(type) {
	case *tree.Root:
		root = fsys.Path()
	case walk.DirFS:
		root = string(fsys)
	}
	abs, err := filepath.Abs(root)
	if root == "" || dirs == "" || err != nil {
		return false
	}
	real, _ := filepath.EvalSymlinks(abs) // what has no real path ends in nothing
	end := path.Join("/", dirs)
	return dirs == "/" || strings.HasSuffix(filepath.ToSlash(abs), end) || strings.HasSuffix(filepath.ToSlash(real), end)
}

// needsFile reports whether a step, not yet reversed, works on a file that exists.
func (pl *planner) needsFile(s step) bool {
	if pl.opts.Reverse {
		return !s.excluded && s.Op != patch.Delete
	}
	return !s.excluded && s.Op != patch.Create
}

// exists reports whether a name is that of a file or link below the root.
func (pl *planner) exists(name string) bool {
	real, err := pl.base.Resolve(name, false)
	if err != nil {
		return false
	}
	e, err := pl.base.Get(real)
	return err == nil && e.Exists()
}

// isDir reports whether a name is that of the root or of a directory below it.
func (pl *planner) isDir(name string) bool {
	real, err := pl.base.Resolve(name, true)
	return name == "." || err == nil && pl.base.IsDir(real)
}
