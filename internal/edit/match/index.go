package match

import (
	"iter"
	"math/bits"
	"slices"
)

// An Index finds sequences of lines in a text without scanning it. It compares
// hashes, so a place is checked against the bytes before it is used.
type Index struct {
	*Text
	Fold    Fold
	Hashes  []uint64          // of each line
	sums    rolling           // made when a sequence of common lines is sought
	windows map[int]*postings // by the number of lines in a window
}

// NewIndex hashes the lines of t as f compares them.
func NewIndex(t *Text, f Fold) *Index {
	hashes := make([]uint64, t.Len())
	for i := range hashes {
		hashes[i] = f.Hash(t.Line(i))
	}
	return &Index{Text: t, Fold: f, Hashes: hashes, windows: map[int]*postings{}}
}

// rolling holds the polynomial hash of each prefix of a sequence, which gives
// that of any window in constant time (Karp and Rabin).
type rolling []uint64

const radix = 0x9e3779b97f4a7c15

func newRolling(hashes []uint64) rolling {
	sums := make(rolling, len(hashes)+1)
	for i, h := range hashes {
		sums[i+1] = sums[i]*radix + h
	}
	return sums
}

// windows returns a function that hashes the n elements from a position on.
func (r rolling) windows(n int) func(at int) uint64 {
	scale := uint64(1)
	for range n {
		scale *= radix
	}
	return func(at int) uint64 { return r[at+n] - r[at]*scale }
}

// window returns a function that hashes the n lines from one on.
func (ix *Index) window(n int) func(at int) uint64 {
	if n == 1 {
		return func(at int) uint64 { return ix.Hashes[at] }
	}
	if ix.sums == nil {
		ix.sums = newRolling(ix.Hashes)
	}
	return ix.sums.windows(n)
}

func (ix *Index) postings(width int) *postings {
	if ix.windows[width] == nil {
		ix.windows[width] = newPostings(max(ix.Len()-width+1, 0), ix.window(width))
	}
	return ix.windows[width]
}

// Where returns the lines that have a hash, in order.
func (ix *Index) Where(hash uint64) []int32 { return ix.postings(1).find(hash) }

// rare is the number of places up to which each is simply looked at.
const rare = 64

// rarest returns the places of the rarest part of a sequence, and the offset of
// that part. The part is one line, unless all the lines are common.
func (ix *Index) rarest(want rolling) (places []int32, offset int) {
	n := len(want) - 1
	wide := n
	if n > 8 {
		wide = 1 << (bits.Len(uint(n)) - 1) // few widths, so few tables
	}
	for _, width := range []int{1, wide} {
		table, window := ix.postings(width), want.windows(width)
		for i := 0; i+width <= n; i++ {
			if found := table.find(window(i)); i == 0 || len(found) < len(places) {
				places, offset = found, i
			}
		}
		if len(places) <= rare {
			break
		}
	}
	return places, offset
}

// Occurrences yields the lines from lo to hi, both included, at which a
// non-empty sequence starts: the nearest to near first, and of two the later.
func (ix *Index) Occurrences(hashes []uint64, near, lo, hi int) iter.Seq[int] {
	return func(yield func(int) bool) {
		n := len(hashes)
		lo, hi := max(lo, 0), min(hi, ix.Len()-n)
		if lo > hi {
			return
		}
		want := newRolling(hashes)
		places, offset := ix.rarest(want)
		seek := func(line int) int {
			i, _ := slices.BinarySearch(places, int32(line+offset))
			return i
		}
		first, end, window := seek(lo), seek(hi+1), ix.window(n)
		down := seek(min(max(near, lo), hi))
		for up := down - 1; up >= first || down < end; {
			var at int
			if up < first || down < end && int(places[down])-offset-near <= near-int(places[up])+offset {
				at, down = int(places[down])-offset, down+1
			} else {
				at, up = int(places[up])-offset, up-1
			}
			if window(at) == want[n] && !yield(at) {
				return
			}
		}
	}
}
