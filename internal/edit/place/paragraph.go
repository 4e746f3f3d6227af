package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// paragraph returns the paragraph in which a place has the changes of part k.
func (s *search) paragraph(at *place, k int) (stanza.Stanza, bool) {
	line, _ := s.slot(at, k)
	return stanza.Paragraph(s.Table, line, stanza.Depth(slices.Values(s.bothSides(&s.parts[k]))))
}

// otherTop is otherParent for stanzas that are paragraphs. It returns the top of the one
// that part k changes, if the place is in another.
func (s *search) otherTop(at *place, k int) []byte {
	var own []byte
	above := k - 1
	for ; above >= 0 && !s.parts[above].end && !s.parts[above].changed && stanza.Wordy(s.contextLine(above)); above-- {
		if !stanza.IsComment(s.contextLine(above)) {
			own = s.contextLine(above)
		}
	}
	headed := above < 0 && len(s.text) > 0 && at.under != underHead // The heading may be that top.
	if !headed && (own == nil || at.missing == 0) {
		return nil
	}
	if headed && s.isBeyondHeading(at, k) {
		return s.text
	}
	st, ok := s.paragraph(at, k)
	if !ok {
		return nil
	}
	copies := len(s.Where(s.Fold.Hash(own)))
	if headed && st.Name < at.start {
		own, copies = s.text, len(s.copies)
	}
	if own == nil || copies > 1 || !stanza.StartsLike(s.Line(st.Name), own) {
		return nil // It is no name, or not one of that kind.
	}
	if line, _ := s.slot(at, k); s.anyLine(st.Name, line, func(i int) bool { return s.isOwnTop(own, i, copies > 0) }) {
		return nil
	}
	return bytes.TrimSpace(own)
}

// isBeyondHeading reports whether a place lies below the paragraph of its heading, although
// that paragraph has all the context above part k.
func (s *search) isBeyondHeading(at *place, k int) bool {
	if len(s.copies) != 1 || k < match.UsualContext || stanza.Indent(s.Line(s.copies[0])) > 0 {
		return false
	}
	has := false
	for i := s.copies[0]; i < min(at.from, s.copies[0]+maxGap); i++ {
		if !stanza.Wordy(s.Line(i)) {
			return has
		}
		has = has || s.adjoining(k, i, -1) == k
	}
	return false
}

// isOwnTop reports whether line i is own, the first line of the hunk's paragraph, or an edit of
// it. inFile says that the file has own somewhere, so that no other line is an edit of it.
func (s *search) isOwnTop(own []byte, i int, inFile bool) bool {
	line := s.Line(i)
	a, b := stanza.Declared(own), stanza.Declared(line)
	switch {
	case isHeading(bytes.TrimSpace(line), bytes.TrimSpace(own)):
		return true
	case inFile || slices.Contains(s.sides[oldSide].Hashes, s.Hashes[i]):
		return false // Each has a place of its own.
	case a != nil && b != nil && !bytes.ContainsAny(own, `"'`):
		return bytes.Equal(a, b)
	}
	return !stanza.Alike(own, line) && rewords(own, line)
}
