package place

import (
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// This file is for hunks that hand lines of one stanza over to another. A diff writes a move
// among look-alikes in that way: it gives a stanza another name, and puts the old name elsewhere.

// handsOverDrift reports whether a fit with fuzz hands lines over. What was edited in one stanza
// would then pass to another.
func (s *search) handsOverDrift(f *fit) bool {
	if f.fuzz == 0 || f.side == newSide && !f.split {
		return false
	}
	for n, k := range s.blocks {
		p := &s.parts[k]
		from, to := f.blocks[n], f.blocks[n]+p.len(f.side)
		if s.anyLine(from, min(to, from+maxGap), func(i int) bool { return s.passesName(i, s.lines(p, 1-f.side)) }) {
			return true
		}
		kept := s.adjoining(k, to, +1)
		if next := k + kept + 1; f.side == newSide || next == len(s.parts) || s.parts[next].changed {
			continue
		}
		for sd := range side(2) {
			if to+kept < stanza.HandedOver(s.Table, from, to, slices.Values(s.lines(p, sd))) {
				return true
			}
		}
	}
	return false
}

// passesName reports whether line i is a name that one of others replaces, and that the patch puts
// elsewhere. In a hunk with more context than usual, it is enough that the patch moves the new name.
func (s *search) passesName(i int, others [][]byte) bool {
	wide := max(s.sides[oldSide].Lead(), s.sides[oldSide].Trail()) > match.UsualContext
	passed := func(name []byte) bool {
		return stanza.Alike(s.Line(i), name) && (s.moved()[s.Hashes[i]] || wide && s.moved()[s.Fold.Hash(name)])
	}
	return len(s.Where(s.Hashes[i])) == 1 && counts(s.Line(i)) && slices.ContainsFunc(others[:min(len(others), maxGap)], passed) && s.isName(i)
}
