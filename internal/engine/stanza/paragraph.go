package stanza

import (
	"bytes"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// This file is for stanzas that are not indented, and whose first lines differ in more
// than a name. Blank lines part them, and all start with the same word:
//
//	CREATE FUNCTION area(width, height)    <- the top of its paragraph
//	LANGUAGE C;
//
//	CREATE VIEW totals
//	LANGUAGE C;

// Paragraph returns the one in which a line of some depth stands, or would stand, at line i.
// Its top is its name. It fails unless another paragraph nearby starts in the same way, and
// for a line in an indented block, which has [Parents] instead.
func Paragraph(t *lines.Table, i, depth int) (Stanza, bool) {
	top, end := -1, min(i, t.Len())
	for k := end - 1; k >= 0 && Wordy(t.Line(k)); k-- {
		if i-k > Reach {
			return Stanza{}, false
		}
		if !IsComment(t.Line(k)) {
			top = k
		}
	}
	if top < 0 || len(keyword(t.Line(top))) == 0 || imports(t.Line(top)) || depth > 0 && Opens(t, top) || !hasPeer(t, top) {
		return Stanza{}, false
	}
	for end < min(i+Reach, t.Len()) && Wordy(t.Line(end)) {
		end++
	}
	return Stanza{Name: top, Start: top, End: end}, true
}

// hasPeer reports whether another paragraph nearby starts as the one at line top does.
func hasPeer(t *lines.Table, top int) bool {
	for k := max(top-Reach, 0); k < min(top+Reach, t.Len()); k++ {
		if k != top && StartsLike(t.Line(top), t.Line(k)) && (k == 0 || !Wordy(t.Line(k-1)) || IsComment(t.Line(k-1))) {
			return true
		}
	}
	return false
}

// StartsLike reports whether a line starts with the same word as the top of a paragraph.
func StartsLike(top, line []byte) bool { return bytes.Equal(keyword(top), keyword(line)) }

// keyword returns the word or the bracket that a line starts with at the margin.
func keyword(line []byte) []byte {
	if line[0] == '[' {
		return line[:1]
	}
	return firstWord(line)
}
