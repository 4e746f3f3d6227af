// Package walk reads two trees side by side, in three steps: [Trees.List] pairs
// their paths, [Trees.Sieve] drops files that are unchanged, and [Trees.Load]
// reads a pair that is left. Any fs.FS will do, and a [DirFS] is the quickest.
package walk

import (
	"cmp"
	"io/fs"
)

// Trees are the two trees. Their methods may be called concurrently.
type Trees struct {
	Old, New fs.FS
	Omit     []fs.FileInfo // files that are not to be read
}

// An Entry is something found in a tree. The zero value stands for nothing.
type Entry struct {
	Path  string
	Mode  fs.FileMode // has permissions only for a directory, or in a File
	Empty bool        // a directory with nothing in it
}

// IsRegular reports whether e is a regular file.
func (e Entry) IsRegular() bool { return e.Path != "" && e.Mode.IsRegular() }

// A Pair is an entry of each tree, as a rule at the same path.
type Pair struct{ Old, New Entry }

// Path returns the new path, or else the old.
func (p Pair) Path() string { return cmp.Or(p.New.Path, p.Old.Path) }
