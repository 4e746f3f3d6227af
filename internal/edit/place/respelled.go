package place

import (
	"bytes"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// pairRespelled adds to an alignment the context that a formatter has rewritten:
//
//	user: "{{ name }}"    <- in the hunk, and nowhere in the file
//	user: '{{name}}'      <- in its place
//
// Such a line shows where the hunk goes. It still takes fuzz.
func (s *sought) pairRespelled(at *place) {
	for k := 0; len(at.anchors) < len(s.parts) && k < len(s.parts); k++ {
		p := &s.parts[k]
		if p.changed || p.end || !s.isNear(k, match.UsualContext) || len(s.Where(s.sides[oldSide].Hashes[p.from[oldSide]])) > 0 {
			continue
		}
		if from, to := s.slot(at, k); from < to && respells(s.contextLine(k), s.Line(from)) {
			i, _ := at.find(k)
			at.anchors = slices.Insert(at.anchors, i, anchor{k, from, oldSide})
			at.weight += s.weigh(s.Line(from), s.Hashes[from])
		}
	}
}

// respells reports whether two lines differ only in quotes, and in spaces that part no words.
func respells(a, b []byte) bool {
	return stanza.Indent(a) == stanza.Indent(b) && bytes.Equal(plain(a), plain(b))
}

// plain returns a line without its quotes, and without the spaces after an opening bracket
// or a separator and before a closing bracket. Other spaces count: "a :hover" is not "a:hover".
func plain(line []byte) (text []byte) {
	for _, word := range bytes.Fields(line) {
		if len(text) > 0 && strings.IndexByte("([{:,=", text[len(text)-1]) < 0 && strings.IndexByte(")]}=", word[0]) < 0 {
			text = append(text, ' ')
		}
		for _, c := range word {
			if c != '"' && c != '\'' {
				text = append(text, c)
			}
		}
	}
	return text
}
