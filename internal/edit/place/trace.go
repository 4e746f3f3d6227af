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
	own := s.sides[f.side]
	top, bottom := f.blocks[0]-own.Lead(), f.end+own.Trail()
	wanted := s.lacked(f.side)
	if f.side == oldSide && abs(top-s.near) > len(s.sides[newSide].Lines) {
		if line := s.traceWhereExpected(wanted); line >= 0 {
			return line
		}
	}
	// Lines are "in" the place where its context is not whole. Otherwise they count
	// only if they are all that has moved the place, or all that may have changed.
	lo, hi := top-len(wanted)-1, bottom+len(wanted)+1
	from, to := f.blocks[0], f.end
	switch off := top - s.near; {
	case f.fuzz > 0:
		if f.above < own.Lead() {
			from = lo
		}
		if f.below < own.Trail()+btoi(own.ShortTrail > 0) {
			to = hi
		}
	case off == 0 && s.opts.Drifted:
		lo, to = bottom, from
	case off > 0 && off <= len(wanted)+1:
		hi, to = top, from
	default:
		return -1
	}
	if at.named {
		lo, hi = max(lo, at.stanza.Start), min(hi, at.stanza.End)
	}
	// Where one line has taken the place of another, only that very line is a trace.
	replaced := f.side == newSide && f.end > f.blocks[0]
	first, found := -1, map[int]bool{}
	for i := max(lo, 0); i < min(hi, s.Len()); i++ {
		line, in := s.Line(i), from <= i && i < to
		if !stanza.Wordy(line) || slices.Contains(own.Hashes, s.Hashes[i]) {
			continue
		}
		rare, next := len(s.Where(s.Hashes[i])) == 1, f.above == 0 && i == f.blocks[0]-1 || f.below == 0 && i == f.end
		for n, w := range wanted {
			switch {
			case stanza.Alike(w, line) && len(wanted) > 1 && s.isNewName(w, i):
				return -1 // the hunk has a stanza of its own, and this is its neighbour
			case found[n]:
			case s.Fold.Equal(w, line) && (in && !replaced && (len(wanted) == 1 || f.side == newSide) || rare && (in || !replaced)),
				in && !replaced && (rare && rewords(w, line) || next && variant(w, line)) && !slices.ContainsFunc(own.Lines, func(l []byte) bool { return variant(l, line) }):
				if found[n] = true; first < 0 {
					first = i
				}
			}
		}
	}
	if f.side == oldSide && len(found)*(1+btoi(f.fuzz > 0)) < len(wanted) {
		return -1
	}
	return first
}

// traceWhereExpected is trace for the expected lines, when the hunk fits elsewhere.
// It takes more there: several of the added lines, which stand nowhere else.
func (s *search) traceWhereExpected(added [][]byte) int {
	var found []int
	for _, line := range added {
		if at := s.Where(s.Fold.Hash(line)); len(at) == 1 && uint(int(at[0])-s.near) < uint(len(s.sides[newSide].Lines)) {
			found = append(found, int(at[0]))
		}
	}
	if len(found) < max(match.UsualContext, len(added)/2) {
		return -1
	}
	return found[0]
}

// lacked returns the first few lines with words that only the other side has.
func (s *search) lacked(sd side) (lines [][]byte) {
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

// isNewName reports whether the file lacks a line, and line i is a name of its family.
func (s *search) isNewName(line []byte, i int) bool {
	if len(s.Where(s.Fold.Hash(line))) > 0 {
		return false
	}
	st, ok := stanza.Named(s, i, nil)
	return ok && st.End-st.Start > 1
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
// word, or differ in one name.
func variant(a, b []byte) bool {
	word := func(line []byte) []byte {
		words := bytes.FieldsFunc(line[:min(len(line), longCut)], func(r rune) bool {
			return r != '_' && r != '-' && r != '.' && !unicode.IsLetter(r) && !unicode.IsDigit(r)
		})
		for _, w := range words {
			if stanza.Wordy(w) {
				return w
			}
		}
		return nil
	}
	return stanza.Wordy(a) && bytes.Equal(word(a), word(b)) || stanza.Alike(a, b)
}
