package patch

import (
	"cmp"
	"strings"

	"github.com/mkpatch/mkpatch/hunk"
)

// Path returns the name that the file has after the change, or had before it was
// deleted, without the prefix that tells the two sides apart:
//
//	OldName         NewName     Path
//	a/src/x.c       b/src/x.c   src/x.c
//	v1/src/x.c      v2/src/x.c  src/x.c
//	src/x.c.orig    src/x.c     src/x.c
//	a/src/x.c       b/lib/y.c   lib/y.c
//
// The source of a rename or copy is f.Reverse().Path().
//
// Path goes by the two names alone, and does not check them: the result may be
// absolute or hold "..". Package apply finds files safely.
func (f *File) Path() string {
	old, new := f.OldName, f.NewName
	if f.Op == Delete {
		old, new = new, old
	}
	moves := f.Op == Rename || f.Op == Copy
	if tail := sharedTail(old, new); tail != "" && !moves {
		return tail
	}
	old, new = cmp.Or(old, new), cmp.Or(new, old)
	oldPrefix, from, _ := strings.Cut(old, "/")
	newPrefix, to, _ := strings.Cut(new, "/")
	switch {
	case from == "" || to == "":
	case old == new && (newPrefix == "a" || newPrefix == "b"): // the other side is /dev/null
		return to
	case oldPrefix != newPrefix && from != to && isSide(oldPrefix) && isSide(newPrefix):
		return to
	}
	return new
}

// sharedTail returns the whole components that two names end with.
func sharedTail(old, new string) string {
	old, new = "/"+old, "/"+new
	tail := ""
	for n := 1; n <= min(len(old), len(new)) && old[len(old)-n] == new[len(new)-n]; n++ {
		if new[len(new)-n] == '/' {
			tail = new[len(new)-n+1:]
		}
	}
	return tail
}

// isSide reports whether git names a side of a diff so: a and b, or one of the
// letters and digits of diff.mnemonicPrefix.
func isSide(prefix string) bool { return len(prefix) == 1 && strings.ContainsAny(prefix, "abciow12") }

// Counts returns the number of lines that f adds and removes. Both are 0 for a
// binary change.
func (f *File) Counts() (added, removed int) {
	for _, h := range f.Hunks {
		for _, r := range h.Runs {
			switch r.Op {
			case hunk.Insert:
				added += r.Len()
			case hunk.Delete:
				removed += r.Len()
			}
		}
	}
	return added, removed
}
