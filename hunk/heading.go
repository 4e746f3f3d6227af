package hunk

import "github.com/mkpatch/mkpatch/internal/engine/lines"

// A headingFinder finds the headings of a text's hunks, taken in order. It
// reads no line twice.
type headingFinder struct {
	text     []byte
	searched int    // where the previous hunk starts
	heading  string // the heading of that hunk
}

// before returns the last line before offset at that looks like the start of a
// definition.
func (f *headingFinder) before(at int) string {
	for end := at; end > f.searched; {
		start := lines.Prev(f.text, end)
		if lines.StartsHeading(f.text[start]) {
			f.heading = lines.Heading(f.text[start:end])
			break
		}
		end = start
	}
	f.searched = at
	return f.heading
}
