// Package glob matches paths against the patterns of --exclude and --include.
package glob

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// A Set is a list of patterns. The zero Set matches nothing.
type Set []pattern

type pattern struct {
	parts   []string // one for each component of a path
	dirOnly bool
}

// anyDepth is the part that stands for any number of directories.
const anyDepth = "**"

// Compile checks and prepares shell patterns. One without a slash matches a
// base name at any depth, and one with a slash the whole path. A final slash
// only limits the pattern to directories. Wildcards do not match a slash, but a
// component "**" stands for any number of directories. On Windows a backslash
// counts as a slash, and elsewhere it escapes the next character.
func Compile(patterns []string) (Set, error) {
	var set Set
	for _, text := range patterns {
		trimmed := strings.TrimRight(filepath.ToSlash(text), "/")
		p := pattern{dirOnly: len(trimmed) < len(text)}
		if !strings.Contains(trimmed, "/") {
			p.parts = []string{anyDepth}
		}
		for part := range strings.SplitSeq(trimmed, "/") {
			if part == "" || part == "." {
				continue
			}
			part = fromShell(part)
			if _, err := path.Match(part, ""); err != nil {
				return nil, fmt.Errorf("%q: %w", text, err)
			}
			p.parts = append(p.parts, part)
		}
		// An empty pattern, as from an unset variable, must not match everything.
		if path.Clean("/"+trimmed) != "/" {
			set = append(set, p)
		}
	}
	return set, nil
}

// Literal returns the pattern that matches the path name and no other.
func Literal(name string) string {
	return "/" + strings.NewReplacer(`\`, `\\`, "*", "[*]", "?", "[?]", "[", "[[]").Replace(name)
}

// shellForms rewrites what the shell knows and path.Match does not. The escapes
// come first, so that an escaped bracket is left alone.
var shellForms = []string{
	`\\`, `\\`, `\[`, `\[`, `\-`, `\-`, "[[]", `\[`, "[!", "[^", "[]", `[\]`, "[-", `[\-`, "-]", `\-]`,
	"[:alnum:]", "a-zA-Z0-9", "[:alpha:]", "a-zA-Z", "[:digit:]", "0-9", "[:xdigit:]", "0-9a-fA-F",
	"[:lower:]", "a-z", "[:upper:]", "A-Z", "[:blank:]", " \t", "[:space:]", " \t-\r",
	"[:cntrl:]", "\x00-\x1f\x7f", "[:graph:]", "!-~", "[:print:]", " -~", "[:punct:]", "!-/:-@[-`{-~",
}

func fromShell(part string) string { return strings.NewReplacer(shellForms...).Replace(part) }

// Match reports whether a pattern matches name or a directory above it. The
// name is relative, with slashes, and may end in one if it is a directory's.
func (s Set) Match(name string) bool {
	if len(s) == 0 {
		return false
	}
	components := strings.Split(name, "/")
	return slices.ContainsFunc(s, func(p pattern) bool { return p.match(components) })
}

// match reports whether p matches the first few components.
func (p pattern) match(components []string) bool {
	// After a mismatch, only the latest "**" needs to take one component more.
	part, at := 0, 0
	retryPart, retryAt := -1, 0
	for part < len(p.parts) {
		switch {
		case at == len(components):
			return false
		case p.parts[part] == anyDepth:
			part++
			retryPart, retryAt = part, at
		case matchComponent(p.parts[part], components[at]):
			part, at = part+1, at+1
		case retryPart < 0:
			return false
		default:
			retryAt++
			part, at = retryPart, retryAt
		}
	}
	return !p.dirOnly || at < len(components)
}

func matchComponent(part, component string) bool {
	ok, _ := path.Match(part, component) // Compile has checked the syntax.
	return ok && component != ""
}
