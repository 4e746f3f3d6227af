package strip

import "github.com/mkpatch/mkpatch/patch"

// Leaves reports whether f takes a file away from its old name. Another diff of
// the same commit may need that name, as when two files swap theirs.
func Leaves(f *patch.File) bool { return f.Op == patch.Delete || f.Op == patch.Rename || f.Undo }

// Takes reports whether f puts a file under a new name.
func Takes(f *patch.File) bool { return f.Op != patch.Modify && f.Op != patch.Delete && !f.Undo }
