package place

import (
	"bytes"
	"slices"
	"unicode"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// trace returns a line in or beside a fit that belongs to the other side of the
// hunk, or -1. To apply the hunk would then add that line twice; to call it applied
// would leave a line that it removes.
func (s *search) trace(at *place, f *fit) int {
	wanted := s.lacked(f.side)
	if line := max(s.traceOfBlock(f), s.traceWhereExpected(f, wanted), s.traceElsewhere(at, f)); line >= 0 {
		return line
	}
	beside, in := s.surroundings(at, f, len(wanted)+1)
	// kept counts the lines that the hunk removes, and that stand here and nowhere else.
	first, found, sibling, kept := s.Len(), map[int]bool{}, false, 0
	var own []uint64
	if beside.from < beside.to {
		own = slices.Sorted(slices.Values(s.sides[f.side].Hashes))
	}
	for i := max(beside.from, 0); i < min(beside.to, s.Len()); i++ {
		if _, isOwn := slices.BinarySearch(own, s.Hashes[i]); isOwn || !stanza.Wordy(s.Line(i)) {
			continue
		}
		for n, w := range wanted {
			sibling = sibling || len(wanted) > 1 && s.isSibling(w, i)
			kept += btoi(f.side == newSide && len(s.Where(s.Hashes[i])) == 1 && s.Fold.Equal(w, s.Line(i)))
			if s.isTrace(f, w, i, in.holds(i), len(wanted) == 1) {
				found[n], first = true, min(first, i)
			}
		}
	}
	if sibling && 2*kept < len(wanted) {
		return -1 // The hunk has a stanza of its own, and this is its neighbour.
	}
	// Beside whole context, all of the other side's lines have to be found. With fuzz, half of
	// the added lines are enough, or one removed line.
	if len(found) == 0 || (f.side == oldSide || f.fuzz == 0) && len(found)*(1+btoi(f.fuzz > 0)) < len(wanted) {
		return -1
	}
	return first
}

// isTrace reports whether line i, which is in the place or only beside it, is the
// line want of the other side. only says that this side has no other.
func (s *search) isTrace(f *fit, want []byte, i int, in, only bool) bool {
	line, rare := s.Line(i), len(s.Where(s.Hashes[i])) == 1
	// Where one line has taken the place of another, only that very line is a trace.
	switch replaced := f.side == newSide && f.end > f.blocks[0]; {
	case replaced || !in:
		return rare && replaced == in && s.Fold.Equal(want, line)
	case s.Fold.Equal(want, line):
		return rare || only || f.side == newSide
	}
	// A line that is to be gone may have had a comment put above it.
	next := f.above == 0 && i == f.blocks[0]-1 || f.below == 0 && f.end <= i && i <= f.end+2*btoi(f.side == newSide)
	shared := func(other []byte) int { return stanza.Shared(bytes.TrimSpace(other), bytes.TrimSpace(line)) }
	// One more #include among others is not a rewording of any.
	return (rare && rewords(want, line) || next && variant(want, line)) &&
		!slices.ContainsFunc(s.sides[f.side].Lines, func(own []byte) bool {
			return variant(own, line) && (sameWord(own, line) || !sameWord(want, line)) && 2*shared(own) >= shared(want)
		})
}

// A stretch is the lines of the file, or the parts of a hunk, from one up to another.
type stretch struct{ from, to int }

func (r stretch) holds(line int) bool { return r.from <= line && line < r.to }

func (r stretch) and(other stretch) stretch {
	return stretch{max(r.from, other.from), min(r.to, other.to)}
}

// surroundings returns the lines that are within reach of a fit, and those of them
// that are in it, because its context is not whole there. Beside a whole fit, lines
// count only if they are all that has moved it, or all that may have changed.
func (s *search) surroundings(at *place, f *fit, reach int) (beside, in stretch) {
	own := s.sides[f.side]
	top, bottom := f.blocks[0]-own.Lead(), f.end+own.Trail()
	switch off := top - s.near; {
	case f.fuzz > 0:
		beside, in = stretch{top - reach, bottom + reach}, stretch{f.blocks[0], f.end}
		if f.above < own.Lead() {
			in.from = beside.from
		}
		if f.below < own.Trail()+btoi(own.ShortTrail > 0) {
			in.to = beside.to
		}
	case f.side == oldSide && f.end > f.blocks[0]: // The lines to remove are there, so the change has not been made.
	case off == 0 && s.opts.Drifted:
		beside = stretch{bottom, bottom + reach}
	case off > 0 && off <= reach:
		beside = stretch{top - reach, top}
	}
	// The lines of other stanzas are no traces. A line that is to be gone may have moved to one, though.
	gone := f.side == newSide && f.end == f.blocks[0]
	if len(s.blocks) == 1 && f.fuzz > 0 && !gone {
		beside = s.listAround(at, f.blocks[0], s.bothSides(&s.parts[s.blocks[0]]), beside)
	}
	if t := at.title; t != nil && !s.parts[t.part].changed && !gone {
		beside = beside.and(stretch{t.line, max(t.stanzaEnd, f.end)})
	}
	if at.named {
		beside = beside.and(stretch{at.stanza.Start, at.stanza.End})
	}
	return beside, in
}

// traceOfBlock is trace for a block that has no lines on the side of the fit. Where the context
// does not meet, its other side may stand there whole, while the other blocks have this one.
// Or it may start after the context above it, and have been edited further down.
func (s *search) traceOfBlock(f *fit) int {
	other := 1 - f.side
	for n, k := range s.blocks {
		p, at := &s.parts[k], f.blocks[n]
		first := slices.IndexFunc(s.lines(p, other), stanza.Wordy)
		if p.len(f.side) > 0 || first < 0 {
			continue
		}
		for _, line := range []int{at, at - p.len(other)} {
			if f.fuzz > 0 && len(s.blocks) > 1 && s.stands(p, other, line) && s.adjoining(k, line-1, -1) > 0 && s.adjoining(k, line+p.len(other), +1) > 0 {
				return line
			}
		}
		want := s.sides[other].Hashes[p.from[other]+first]
		if len(s.Where(want)) != 1 || slices.Contains(s.sides[f.side].Hashes, want) {
			continue
		}
		// If it ends as the stanza above it does, the fit is at its end and not at its start.
		top := int(s.Where(want)[0]) - first
		if above := s.adjoining(k, top-1, -1); top == at && f.fuzz > 0 || top < at && at-top <= 2*p.len(other) && above >= f.above && s.hasWords(k-above, k) {
			return top + first
		}
	}
	return -1
}

// traceWhereExpected is trace for the expected lines, when the hunk fits elsewhere.
// It takes more there: several of the added lines, which stand nowhere else.
func (s *search) traceWhereExpected(f *fit, added [][]byte) int {
	if f.side == newSide || abs(f.blocks[0]-s.sides[oldSide].Lead()-s.near) <= len(s.sides[newSide].Lines) {
		return -1
	}
	var found []int
	for _, line := range added {
		if at := s.Where(s.Fold.Hash(line)); len(at) == 1 && uint(int(at[0])-s.near) < uint(len(s.sides[newSide].Lines)) {
			found = append(found, int(at[0]))
		}
	}
	if len(found) < max(match.UsualContext, len(added)/2) {
		return -1
	}
	if top := found[0] - 1; top >= 0 && stanza.Alike(added[0], s.Line(top)) {
		return -1 // The hunk adds a stanza, and they are its sibling's.
	}
	return found[0]
}

// lacked returns the first few lines with words that only the other side has.
func (s *sought) lacked(sd side) (lines [][]byte) {
	other := s.sides[1-sd]
	for _, k := range s.blocks {
		for i := s.parts[k].from[1-sd]; i < s.parts[k].to[1-sd] && len(lines) < maxGap; i++ {
			if stanza.Wordy(other.Lines[i]) && !slices.Contains(s.sides[sd].Hashes[:min(len(s.sides[sd].Hashes), 4*maxGap)], other.Hashes[i]) {
				lines = append(lines, other.Lines[i])
			}
		}
	}
	return lines
}

// isSibling reports whether the file lacks a line, and line i is a name of its family.
func (s *search) isSibling(line []byte, i int) bool {
	if !stanza.Alike(line, s.Line(i)) || len(s.Where(s.Fold.Hash(line))) > 0 {
		return false
	}
	return s.isName(i)
}

// rewords reports whether two lines say the same but for a few characters, for white
// space, or for a comment at the end.
func rewords(a, b []byte) bool {
	a, b = bytes.Join(bytes.Fields(a), nil), bytes.Join(bytes.Fields(b), nil)
	if len(a) > len(b) {
		a, b = b, a
	}
	if rest, ok := bytes.CutPrefix(b, a); ok && (len(rest) == 0 || rest[0] == '#' || rest[0] == '/' || rest[0] == ';') {
		return true
	}
	return float64(2*stanza.Shared(a, b)) >= reworded*float64(len(a)+len(b))
}

// variant reports whether two lines are about the same thing: they start with the same
// word, differ in one name, or are two thirds the same.
func variant(a, b []byte) bool {
	x, y := bytes.TrimSpace(a), bytes.TrimSpace(b)
	return sameWord(a, b) || stanza.Alike(a, b) || 3*stanza.Shared(x, y) >= len(x)+len(y)
}

// sameWord reports whether two lines start with the same word.
func sameWord(a, b []byte) bool {
	x, y := words(a), words(b)
	return len(x) > 0 && len(y) > 0 && bytes.Equal(x[0], y[0])
}

// words returns the words in the first longCut bytes of a line.
func words(line []byte) [][]byte {
	all := bytes.FieldsFunc(line[:min(len(line), longCut)], func(r rune) bool {
		return r != '_' && r != '-' && r != '.' && !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
	return slices.DeleteFunc(all, func(w []byte) bool { return !stanza.Wordy(w) })
}
