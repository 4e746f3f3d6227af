package patch

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// A lookalike is another place in the old file that has many of a hunk's lines.
type lookalike struct {
	offset int  // from the hunk
	close  bool // it has at least half of them
}

// lookalikes returns those of the lines from one up to another, the nearest first.
// A look-alike has a third of the lines that hold words, within two lines of where
// they would be.
func (t *oldText) lookalikes(from, to int) (found []lookalike) {
	const slack, nearest = 2, 3
	repeated, offsets, wordy := make([]int, 0, 16), make([]int, 0, 64), 0
	for i := from; i < to; i++ {
		if t.marks[i].kind == 0 {
			continue
		}
		if wordy++; t.marks[i].prev != none || t.marks[i].next != none {
			repeated = append(repeated, i)
		}
		above, below := t.marks[i].prev, t.marks[i].next
		for range nearest {
			if above != none {
				offsets, above = append(offsets, int(above)-i), t.marks[above].prev
			}
			if below != none {
				offsets, below = append(offsets, int(below)-i), t.marks[below].next
			}
		}
	}
	need := max((wordy+2)/3, min(wordy-1, 2), 1)
	offsets = slices.DeleteFunc(offsets, func(offset int) bool { return abs(offset) <= slack })
	// Of two that are equally near, the one above comes first.
	slices.SortFunc(offsets, func(a, b int) int { return abs(4*a+1) - abs(4*b+1) })
	for _, offset := range slices.Compact(offsets) {
		n := 0
		for _, i := range repeated {
			near := t.marks[min(max(i+offset-slack, 0), t.Len()):min(max(i+offset+slack+1, 0), t.Len())]
			if kind := t.marks[i].kind; slices.ContainsFunc(near, func(m mark) bool { return m.kind == kind }) {
				n++
			}
		}
		if n >= need || t.shapedAlike(from, to, offset) {
			found = append(found, lookalike{offset, 2*n >= wordy})
		}
	}
	return found
}

// repeats reports whether the lines from one up to another stand again at an offset.
func (t *oldText) repeats(from, to, offset int) bool {
	return min(from, from+offset) >= 0 && max(to, to+offset) <= t.Len() && bytes.Equal(t.Lines(from, to), t.Lines(from+offset, to+offset))
}

func abs(n int) int { return max(n, -n) }

// shapedAlike reports whether, at an offset, all of some lines but one stand again,
// as they are or with another name or value.
func (t *oldText) shapedAlike(from, to, offset int) bool {
	misses := 0
	for i := from; i < to && misses <= 1; i++ {
		if k := i + offset; k < 0 || k >= t.Len() || !bytes.Equal(t.Line(i), t.Line(k)) && !stanza.Alike(t.Line(i), t.Line(k)) {
			misses++
		}
	}
	return misses <= 1 && to-from > 2
}
