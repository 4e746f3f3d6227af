package gnu

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/patch"
)

// This file deals with the text that leads up to a diff's first hunk.

// field returns what follows the last line of the lead that starts with key.
func field(f *patch.File, key string) string {
	value := ""
	for line := range bytes.Lines(f.Source.Lead) {
		if rest, ok := bytes.CutPrefix(bytes.TrimLeft(line, " \t"), []byte(key)); ok {
			value = string(bytes.TrimSpace(rest))
		}
	}
	return value
}

// indentation returns the columns by which the header of f is indented.
func indentation(f *patch.File) (columns int) {
	if f.Format == patch.Normal {
		return 0
	}
	for _, c := range lines.Last(f.Source.Lead) {
		switch c {
		case ' ':
			columns++
		case '\t':
			columns += 8 - columns%8
		default:
			return columns
		}
	}
	return 0
}

// introduce tells what kind of diff this is, and in what state it came.
func (j *job) introduce() {
	f := j.diff
	kind := "a unified diff"
	switch f.Format {
	case patch.Context:
		kind = "a new-style context diff"
	case patch.Normal:
		kind = "a normal diff"
	case patch.Unified, patch.Git:
	}
	if j.first {
		j.say(verbose, "  Looks like %s to me...", kind)
	} else {
		j.say(verbose, "  The next patch looks like %s to me...", kind)
	}
	if n := indentation(f); n > 0 {
		j.say(normal, "(Patch is indented %s.)", render.Plural(n, "space"))
	}
	if f.Source.CRLF && !j.keepCR {
		j.say(normal, "(Stripping trailing CRs from patch; use --binary to disable.)")
	}
}

// showLead prints the lead, from the given verbosity on.
func (s *session) showLead(from verbosity, f *patch.File) {
	if len(f.Source.Lead) == 0 || s.verbosity < from {
		return
	}
	const rule = "--------------------------"
	s.say(from, "The text leading up to this was:\n"+rule)
	for line := range bytes.Lines(f.Source.Lead) {
		cells := strings.Split(strings.TrimRight(string(line), "\r\n"), "\t")
		for i, cell := range cells {
			cells[i] = printable.String(cell)
		}
		s.say(from, "|%s", strings.Join(cells, "\t"))
	}
	s.say(from, rule)
}

// checkVersion looks in content for the word that a Prereq: line asks for.
func (s *session) checkVersion(f *patch.File, content []byte) error {
	words := strings.Fields(field(f, "Prereq:"))
	if len(words) == 0 {
		return nil
	}
	version := s.quoting.quote(words[0])
	switch {
	case slices.ContainsFunc(bytes.Fields(content), func(w []byte) bool { return string(w) == words[0] }):
		s.say(verbose, "Good.  This file appears to be the %s version.", version)
	case s.force:
		s.say(normal, "Warning: this file doesn't appear to be the %s version -- patching anyway.", version)
	case s.batch:
		return fmt.Errorf("This file doesn't appear to be the %s version -- aborting.", version) //nolint:revive,staticcheck // The wording is GNU patch's.
	default:
		s.say(quiet, "This file doesn't appear to be the %s version -- patch anyway? [n] ", version)
		return errors.New("aborted")
	}
	return nil
}
