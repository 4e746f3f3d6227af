// Package strip takes leading components off the names in a patch, and says how
// many the names themselves call for, and which names a diff leaves and takes.
package strip

import (
	"cmp"
	"path"
	"strings"

	"github.com/mkpatch/mkpatch/patch"
)

// Name takes n leading components off a name, as patch -p does: a run of
// slashes counts as one. It returns "" if nothing is left.
func Name(name string, n int) string {
	for ; n > 0; n-- {
		_, rest, found := strings.Cut(name, "/")
		if !found {
			return ""
		}
		name = strings.TrimLeft(rest, "/")
	}
	return name
}

func hasGitPrefixes(f *patch.File) bool {
	old, oldRest, _ := strings.Cut(f.OldName, "/")
	new, newRest, _ := strings.Cut(f.NewName, "/")
	if (f.Op == patch.Rename || f.Op == patch.Copy) && oldRest == newRest {
		return false // a move between directories that are called a and b
	}
	switch old + " " + new {
	case "a b", "b a":
		return oldRest != "" && newRest != ""
	case "a ", " b":
		return oldRest+newRest != ""
	}
	return false
}

// hasMnemonicPrefixes reports whether f has the prefixes of git's diff.mnemonicPrefix,
// such as i/ and w/.
func hasMnemonicPrefixes(f *patch.File) bool {
	old, _, oldNested := strings.Cut(f.OldName, "/")
	new, _, newNested := strings.Cut(f.NewName, "/")
	known := func(prefix string) bool { return len(prefix) == 1 && strings.ContainsAny(prefix, "ciow12") }
	return f.Format == patch.Git && oldNested && newNested && old != new && known(old) && known(new)
}

// A Span is what the names of a patch say of its strip level.
type Span struct {
	// Level takes off git's a/ and b/, or the part in which the two names of a file
	// differ. The levels from Lowest up to it leave some of that part.
	Lowest, Level int
	// Open says that the names show no level, so that Level is 0.
	Open bool
}

// Own returns what the names say by themselves.
func Own(files []*patch.File) Span {
	span := Span{Lowest: 1}
	edited := 0 // the lowest level of a file that is changed in place
	for _, f := range files {
		level, ok := rootDepth(f)
		prefixed := hasGitPrefixes(f)
		if !prefixed {
			span.Lowest = 0
		}
		if !ok {
			level = 0
		}
		if prefixed || hasMnemonicPrefixes(f) || f.Op == patch.Create && strings.HasPrefix(f.NewName, "b/") && f.OldName != f.NewName {
			level = max(level, 1)
		}
		span.Level = max(span.Level, level)
		if f.Op == patch.Modify && level > 0 && (edited == 0 || level < edited) {
			edited = level
		}
	}
	span.Level = cmp.Or(edited, span.Level, span.Lowest)
	span.Open = span.Level == 0
	return span
}

// rootDepth returns the level that takes off the part in which the two names of
// one file differ, as those of old/src/x and new/src/x do.
func rootDepth(f *patch.File) (level int, ok bool) {
	if f.Op == patch.Rename || f.Op == patch.Copy || f.OldName == f.NewName {
		return 0, false
	}
	for level = 1; level <= maxLevel; level++ {
		if rest := Name(f.OldName, level); rest == "" || rest == Name(f.NewName, level) {
			return level, rest != ""
		}
	}
	return 0, false
}

// Roots returns the directories in which the two names of one file differ.
func Roots(f *patch.File) (old, new string, ok bool) {
	level, ok := rootDepth(f)
	rest := Name(f.OldName, level)
	return path.Clean(strings.TrimSuffix(f.OldName, rest)), path.Clean(strings.TrimSuffix(f.NewName, rest)), ok
}

// maxLevel bounds the search, whatever the names are.
const maxLevel = 32

// Depth returns the highest level that leaves something of a name.
func Depth(files []*patch.File) int {
	n := 0
	for _, f := range files {
		n = max(n, strings.Count(f.OldName, "/"), strings.Count(f.NewName, "/"))
	}
	return min(n, maxLevel)
}
