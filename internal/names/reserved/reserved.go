// Package reserved knows the file names that no patch may touch.
package reserved

import (
	"strings"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/internal/names/spelling"
)

// Prefix starts the name of every file that a commit keeps in the tree while
// it runs. It is part of the journal's format.
const Prefix = ".applypatch-txn"

// Name reports whether one component of a path is Git's or our own.
func Name(component string) bool {
	return !plainlyOther(component) && (Git(component) || Own(component))
}

// plainlyOther is a quick test that most names pass: they start with a lower-case
// letter that no reserved name starts with, and have no second part.
func plainlyOther(component string) bool {
	return component != "" && 'a' <= component[0] && component[0] <= 'z' && component[0] != 'g' &&
		!strings.Contains(component, `\`)
}

// Git reports whether some file system would take component for ".git".
func Git(component string) bool {
	return anySpelling(component, func(name string) bool {
		// Windows drops a stream's name, then final dots and spaces, and also
		// knows a file by its short name.
		name, _, _ = strings.Cut(name, ":")
		name = strings.TrimRight(name, ". ")
		return name == ".git" || name == "git~1"
	})
}

// Own reports whether some file system would take component for a name that
// starts with Prefix.
func Own(component string) bool {
	return anySpelling(component, func(name string) bool { return strings.HasPrefix(name, Prefix) })
}

// NotOnWindows reports whether Windows would refuse a component, or change it: it
// drops a final dot or space, so "notes." would become "notes".
func NotOnWindows(component string) bool {
	return strings.ContainsFunc(component, func(r rune) bool { return r < ' ' || strings.ContainsRune(`<>:"|?*`, r) }) ||
		component != "." && strings.TrimRight(component, ". ") != component || !utf8.ValidString(component)
}

// anySpelling tries match on the folded form of each part of component between
// backslashes, which separate names on Windows.
func anySpelling(component string, match func(string) bool) bool {
	for part := range strings.SplitSeq(component, `\`) {
		if match(strings.Map(spelling.Fold, part)) {
			return true
		}
	}
	return false
}
