package patch

import (
	"bytes"
	"math/bits"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// An oldText is an old file in which the look-alikes of hunks are sought.
type oldText struct {
	data   []byte
	starts []int32 // of each line, and then of the end
	// copies holds, for the hash of each line of the hunks, the lines that have it.
	copies map[uint64][]int32
	// nameless counts the hunks in a row for which no name was found.
	nameless int
}

func (t *oldText) Len() int          { return len(t.starts) - 1 }
func (t *oldText) Line(i int) []byte { return t.lines(i, i+1) }

func (t *oldText) lines(from, to int) []byte {
	return t.data[t.starts[from]:t.starts[to]:t.starts[to]]
}

// longestSought is the number of old lines above which a hunk is its own proof.
const longestSought = 100

// newOldText reads data once. It keeps nothing of the lines that no hunk has.
func newOldText(data []byte, hunks []hunk.Hunk) *oldText {
	t := &oldText{data: data, copies: make(map[uint64][]int32, min(7*len(hunks), 1<<12))}
	// Most lines are turned away by their length and one byte, and never hashed.
	// A small file gets a small sieve, which costs no fresh pages.
	sieve := make([]uint64, 1<<min(bits.Len(uint(len(data)/64)), 10))
	mesh := func(line []byte) (*uint64, uint64) {
		return &sieve[(len(line)<<2|int(line[len(line)/2]>>6))&(len(sieve)-1)], 1 << (line[len(line)/2] % 64)
	}
	for _, h := range hunks {
		if h.OldLen() > longestSought {
			continue
		}
		for _, r := range h.Runs {
			if r.Op == hunk.Insert {
				continue
			}
			for line := range bytes.Lines(r.Text) {
				if stanza.Wordy(line) {
					word, bit := mesh(line)
					*word |= bit
					t.copies[xxh3.Hash(line)] = nil
				}
			}
		}
	}
	if len(t.copies) == 0 {
		return nil
	}
	t.starts = make([]int32, 0, lines.Count(data)+1)
	for at := 0; at < len(data); {
		line := data[at:lines.Next(data, at)]
		if word, bit := mesh(line); *word&bit != 0 {
			hash := xxh3.Hash(line)
			if found, ok := t.copies[hash]; ok {
				t.copies[hash] = append(found, int32(len(t.starts)))
			}
		}
		t.starts, at = append(t.starts, int32(at)), at+len(line)
	}
	t.starts = append(t.starts, int32(len(data)))
	return t
}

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
	type repeated struct {
		line   int
		copies []int32
	}
	all := make([]repeated, 0, 16)
	wordy := 0
	for i := from; i < to; i++ {
		if copies := t.copies[xxh3.Hash(t.Line(i))]; len(copies) > 0 {
			if wordy++; len(copies) > 1 {
				all = append(all, repeated{i, copies})
			}
		}
	}
	need := max((wordy+2)/3, min(wordy-1, 2), 1)
	offsets := make([]int, 0, 64)
	for _, r := range all {
		own, _ := slices.BinarySearch(r.copies, int32(r.line))
		for _, line := range r.copies[max(own-nearest, 0):min(own+nearest+1, len(r.copies))] {
			if offset := int(line) - r.line; abs(offset) > slack {
				offsets = append(offsets, offset)
			}
		}
	}
	slices.SortFunc(offsets, func(a, b int) int { return abs(2*a+1) - abs(2*b+1) })
	for _, offset := range slices.Compact(offsets) {
		n := 0
		for _, r := range all {
			i, _ := slices.BinarySearch(r.copies, int32(r.line+offset-slack))
			if i < len(r.copies) && int(r.copies[i]) <= r.line+offset+slack {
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
	return min(from, from+offset) >= 0 && max(to, to+offset) <= t.Len() && bytes.Equal(t.lines(from, to), t.lines(from+offset, to+offset))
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
