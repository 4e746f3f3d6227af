package hunk

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// maxHeading is the length in bytes to which git cuts a heading.
const maxHeading = 80

// A headingFinder finds the headings of a text's hunks, taken in order. It
// reads no line twice.
type headingFinder struct {
	text     []byte
	searched int    // where the previous hunk starts
	heading  string // the heading of that hunk
}

// before returns the last line before offset at that looks like the start of a
// definition. As in git and diff -p, that is one whose first byte is a letter,
// an underscore or a dollar sign.
func (f *headingFinder) before(at int) string {
	for end := at; end > f.searched; {
		start := lines.Prev(f.text, end)
		if c := f.text[start]; 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' || c == '$' {
			f.heading = headingOf(f.text[start:end])
			break
		}
		end = start
	}
	f.searched = at
	return f.heading
}

// headingOf returns as much of line as is safe to print after "@@": whole
// characters, up to the first that is invalid or a control other than tab.
func headingOf(line []byte) string {
	n := 0
	for n < len(line) {
		r, size := utf8.DecodeRune(line[n:])
		if n+size > maxHeading || r == utf8.RuneError && size == 1 || unicode.IsControl(r) && r != '\t' {
			break
		}
		n += size
	}
	return strings.TrimRight(string(line[:n]), " \t")
}
