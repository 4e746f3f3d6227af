package match

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/zeebo/xxh3"
)

// An Index finds sequences of lines in a text without scanning it. It compares
// hashes, so a place is checked against the bytes before it is used.
type Index struct {
	*Text
	Fold    Fold
	Hashes  []uint64 // of each line
	Sums    Rolling
	windows map[int]*postings // by the number of lines in a window
}

func NewIndex(t *Text, f Fold) *Index {
	hashes := make([]uint64, t.Len())
	for i := range hashes {
		hashes[i] = f.Hash(t.Line(i))
	}
	return &Index{Text: t, Fold: f, Hashes: hashes, Sums: NewRolling(hashes), windows: map[int]*postings{}}
}

func (f Fold) Hash(line []byte) uint64 { return xxh3.Hash(f.key(line)) }

// Rolling holds the polynomial hash of each prefix of a sequence, which gives
// that of any window in constant time (Karp and Rabin).
type Rolling []uint64

const radix = 0x9e3779b97f4a7c15

func NewRolling(hashes []uint64) Rolling {
	sums := make(Rolling, len(hashes)+1)
	for i, h := range hashes {
		sums[i+1] = sums[i]*radix + h
	}
	return sums
}

// Windows returns a function that hashes the n elements from a position on.
func (r Rolling) Windows(n int) func(at int) uint64 {
	scale := uint64(1)
	for range n {
		scale *= radix
	}
	return func(at int) uint64 { return r[at+n] - r[at]*scale }
}

func (ix *Index) postings(width int) *postings {
	if ix.windows[width] == nil {
		ix.windows[width] = newPostings(max(ix.Len()-width+1, 0), ix.Sums.Windows(width))
	}
	return ix.windows[width]
}

// Where returns the lines that have a hash, in order.
func (ix *Index) Where(hash uint64) []int32 { return ix.postings(1).find(hash) }

// Rare is the number of places up to which each is simply looked at.
const Rare = 64

// rarest returns the places of the rarest part of a sequence, and the offset of
// that part. The part is one line, unless all the lines are common.
func (ix *Index) rarest(want Rolling) (places []int32, offset int) {
	n := len(want) - 1
	wide := n
	if n > 8 {
		wide = 1 << (bits.Len(uint(n)) - 1) // few widths, so few tables
	}
	for _, width := range []int{1, wide} {
		table, window := ix.postings(width), want.Windows(width)
		for i := 0; i+width <= n; i++ {
			if found := table.find(window(i)); i == 0 || len(found) < len(places) {
				places, offset = found, i
			}
		}
		if len(places) <= Rare {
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
		want := NewRolling(hashes)
		places, offset := ix.rarest(want)
		seek := func(line int) int {
			i, _ := slices.BinarySearch(places, int32(line+offset))
			return i
		}
		first, end, window := seek(lo), seek(hi+1), ix.Sums.Windows(n)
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
