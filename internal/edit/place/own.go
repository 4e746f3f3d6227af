package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// This file is for the edge between a hunk's own stanza and its neighbours. The context
// beyond that edge says little: it follows whichever stanza comes to stand before it.

// restsOnNeighbours reports whether a fit at the end of a stanza lacks most of that stanza's
// own context, and has only common lines of it.
func (s *search) restsOnNeighbours(at *place, f *fit) bool {
	k := s.blocks[0]
	if f.fuzz == 0 || len(s.blocks) > 1 || s.opts.Fuzz > DefaultFuzz || at.title != nil && at.title.part == k {
		return false
	}
	block := s.bothSides(&s.parts[k])
	depth := stanza.Depth(slices.Values(block))
	beyond := func(line []byte) bool { return !stanza.Wordy(line) || stanza.Indent(line) < depth }
	hasEdge := func(from, to int) bool { return s.anyLine(from, to, func(i int) bool { return beyond(s.Line(i)) }) }
	if at.named && at.stanza.Name < f.blocks[0] && !hasEdge(at.stanza.Name+1, f.blocks[0]) {
		return false // The heading names this very stanza.
	}
	own := s.ownContext(k, beyond)
	if own.to == len(s.parts) || s.parts[own.to].end {
		return false
	}
	held := 0
	for _, a := range at.anchors {
		if own.holds(a.part) && a.part != k && !hasEdge(min(a.line+1, f.end), max(a.line, f.blocks[0])) {
			if held++; s.hasRareLine(a.part, a.part+1) {
				return false
			}
		}
	}
	lost := own.to - own.from - 1 - held
	return lost >= 2 && lost > held
}

// ownContext returns the parts around part k up to the first lines that are beyond its
// stanza, and with the line that opens it.
func (s *search) ownContext(k int, beyond func(line []byte) bool) stretch {
	is := func(k int, test func(line []byte) bool) bool {
		return 0 <= k && k < len(s.parts) && !s.parts[k].end && test(s.contextLine(k))
	}
	inside := func(line []byte) bool { return !beyond(line) }
	own := stretch{k, k + 1}
	for is(own.from-1, inside) {
		own.from--
	}
	for is(own.to, inside) {
		own.to++
	}
	own.from -= btoi(is(own.from-1, stanza.Wordy))
	return own
}

// startsAsExpected reports whether a hunk that fits further down also starts at the expected
// line. A new stanza may have come in after its own there, and only end as that one does.
func (s *search) startsAsExpected(at *place, f *fit) bool {
	k := s.blocks[0]
	p, line := &s.parts[k], s.near+s.sides[f.side].Lead()
	if s.opts.Unstated || line >= f.blocks[0] || at.named && !at.stanza.Holds(line, line+p.len(f.side)) {
		return false
	}
	if n := s.adjoining(k, line-1, -1); n < f.above || !s.hasWords(k-n, k) || !s.stands(p, f.side, line) {
		return false
	}
	other := s.lines(p, 1-f.side)
	if f.side == oldSide && p.len(oldSide) == 0 && len(other) >= stanza.LeastLines && s.listAround(at, f.blocks[0], other, stretch{line, f.end}).from <= line {
		return false // A whole stanza may be added at either place of one list.
	}
	top := opener(other)
	return s.anyLine(line, min(f.blocks[0], line+maxGap), func(i int) bool {
		return s.isName(i) || top >= 0 && s.Fold.Equal(other[top], s.Line(i))
	})
}

// leavesTail reports whether a fit adds or removes a stanza just above new lines that belong
// to the one before them. They would become lines of another.
func (s *search) leavesTail(f *fit) bool {
	k := s.blocks[len(s.blocks)-1]
	p := &s.parts[k]
	if f.side == newSide || f.fuzz == 0 || f.below > 0 || min(p.len(oldSide), p.len(newSide)) > 0 {
		return false
	}
	next := f.end
	for next < min(s.Len()-1, f.end+match.UsualContext) && stanza.Indent(s.Line(next)) < 0 {
		next++
	}
	if next == s.Len() || !stanza.Wordy(s.Line(next)) {
		return false
	}
	block, old := s.bothSides(p), s.sides[oldSide]
	depth := stanza.Depth(slices.Values(block))
	deeper := func(line []byte) bool { return stanza.Indent(line) > depth }
	if deeper(s.Line(next)) && (old.Trail() == 0 || !deeper(old.Lines[p.to[oldSide]])) {
		return true
	}
	top := f.end - p.len(oldSide)
	for i := top; i < min(f.end, top+maxMisses) && next == f.end && f.end-top >= stanza.LeastLines; i++ {
		if st, named := stanza.Named(s.Table, i, nil); named && top <= st.Start && st.Start < f.end-1 && f.end < st.End {
			return true
		}
	}
	return false
}

// leavesHead reports whether a fit removes a stanza just below a new line that may belong to
// it, as a comment or a decorator does. That line would pass to the next one.
func (s *search) leavesHead(at *place, f *fit) bool {
	p := &s.parts[s.blocks[0]]
	if f.side == newSide || f.fuzz == 0 || f.above > 0 || p.len(newSide) > 0 || p.len(oldSide) < 2 || f.blocks[0] == 0 {
		return false
	}
	above, first := s.Line(f.blocks[0]-1), s.Line(f.blocks[0])
	text := bytes.TrimSpace(above)
	return stanza.IsComment(above) || bytes.HasSuffix(text, []byte("*/")) || (at.title != nil || at.named) &&
		stanza.Wordy(above) && stanza.Indent(above) == stanza.Indent(first) && !bytes.HasPrefix(text, []byte("</"))
}

// madeAsExpected reports whether a fit removes a stanza with fuzz, although the hunk's new side
// stands whole at the expected line. The hunk may have removed one of two equal stanzas
// already, and the fit would remove the other.
func (s *search) madeAsExpected(f *fit) bool {
	p := &s.parts[s.blocks[0]]
	return f.side == oldSide && f.fuzz > 0 && p.len(newSide) == 0 && p.len(oldSide) >= stanza.LeastLines && !s.blind(newSide) &&
		s.anyLine(s.near-match.UsualContext, s.near+match.UsualContext+1, func(i int) bool { return s.standsWhole(i, newSide) })
}
