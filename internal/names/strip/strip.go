// Package strip takes leading components off the names in a patch, and says how
// many the names themselves call for, and which names a diff leaves and takes.
package strip

import (
	"path"
	"slices"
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

// Prefixed reports whether all names have git's a/ and b/.
func Prefixed(files []*patch.File) bool {
	return !slices.ContainsFunc(files, func(f *patch.File) bool { return !hasGitPrefixes(f) })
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

// Likely returns the level that the names alone suggest.
func Likely(files []*patch.File) int {
	for _, f := range files {
		if hasGitPrefixes(f) || f.Op == patch.Create && strings.HasPrefix(f.NewName, "b/") && f.OldName != f.NewName {
			return 1
		}
		if root, ok := rootDepth(f); ok && root == 1 {
			return 1
		}
	}
	return 0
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

// Highest returns the highest level to try. A patch that changes no file in
// place stops at the root of its trees if its names show that: once it has
// deleted old/src/x, a second run must not go on to an x further up.
func Highest(files []*patch.File) int {
	root, inPlace := -1, false
	for _, f := range files {
		inPlace = inPlace || f.Op == patch.Modify
		if level, ok := rootDepth(f); ok {
			root = level
		} else if f.OldName == f.NewName && !strings.HasPrefix(f.OldName, "/") {
			root = max(root, 0)
		}
	}
	if !inPlace && root >= 0 {
		return root
	}
	return Depth(files)
}

// Depth returns the highest level that leaves something of a name.
func Depth(files []*patch.File) int {
	n := 0
	for _, f := range files {
		n = max(n, strings.Count(f.OldName, "/"), strings.Count(f.NewName, "/"))
	}
	return min(n, maxLevel)
}
