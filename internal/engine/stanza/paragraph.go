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

// longestParagraph is the most lines that lie between a change and either end of its paragraph.
const longestParagraph = 40

// Paragraph returns the paragraph around a change at line i, whose lines are indented by depth.
// The paragraph's top is its name. It fails if no other paragraph nearby starts with the same
// word, or if the change is in an indented block, which has [Parents] instead.
func Paragraph(t *lines.Table, i, depth int) (Stanza, bool) {
	top, end := -1, min(i, t.Len())
	for k := end - 1; k >= 0 && Wordy(t.Line(k)); k-- {
		if i-k > longestParagraph {
			return Stanza{}, false
		}
		if !IsComment(t.Line(k)) {
			top = k
		}
	}
	if top < 0 || len(keyword(t.Line(top))) == 0 || imports(t.Line(top)) || depth > 0 && Opens(t, top) || !hasPeer(t, top) {
		return Stanza{}, false
	}
	for end < min(i+longestParagraph, t.Len()) && Wordy(t.Line(end)) {
		end++
	}
	return Stanza{Name: top, Start: top, End: end, Paragraph: true}, true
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

// nextOfItsKind returns where a stanza that starts with a paragraph gives way to a sibling,
// or its end. A sibling is a paragraph that starts like it, or that repeats two of its lines.
func nextOfItsKind(t *lines.Table, s Stanza) int {
	if s.Name != s.Start || Indent(t.Line(s.Name)) != 0 || Opens(t, s.Name) {
		return s.End
	}
	own, top, shared := s.Start, 0, 0
	for own < s.End && Wordy(t.Line(own)) {
		own++
	}
	for k := own + 1; k < s.End && own > s.Start+1; k++ {
		if StartsParagraph(t, k) {
			top, shared = k, 0
		}
		line := t.Line(k)
		for i := s.Start + 1; i < own; i++ {
			if bytes.Equal(line, t.Line(i)) {
				shared++
				break
			}
		}
		if top > 0 && (shared >= 2 || k == top && len(firstWord(line)) > 0 && StartsLike(t.Line(s.Name), line)) {
			return top
		}
	}
	return s.End
}

// StartsParagraph reports whether line i is at the margin, and follows a blank line.
func StartsParagraph(t *lines.Table, i int) bool {
	return i > 0 && Indent(t.Line(i-1)) < 0 && Indent(t.Line(i)) == 0
}

// StartsLike reports whether a line starts with the same word as the top of a paragraph.
func StartsLike(top, line []byte) bool { return bytes.Equal(keyword(top), keyword(line)) }

// keyword returns the bracket or the word that a line starts with at the margin. The word may
// have a sign in front, as "%files" has.
func keyword(line []byte) []byte {
	switch n := span(line[1:], ofName); {
	case line[0] == '[':
		return line[:1]
	case line[0] <= ' ' || n == 0 && !inWord(line[0]):
		return nil
	default:
		return line[:1+n]
	}
}
