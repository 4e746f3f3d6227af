package lcs

import "github.com/mkpatch/mkpatch/internal/sys/hugepage"

// A link is the last match of a common subsequence.
type link struct {
	x, y int32
	prev int // the index of the link before it, or -1
}

// sparse answers p exactly, in time that follows the number of equal pairs
// (Hunt and Szymanski, 1977). Where no element repeats, this is the search for
// a longest increasing subsequence.
func (s *solver) sparse(p problem) {
	// The places of each symbol in b form a list, from the last to the first.
	// Places count from 1, so that 0 ends the list.
	earlier := hugepage.Slice[int32](len(p.b) + 1)
	for y, sym := range p.b {
		earlier[y+1], s.counts[sym].b = s.counts[sym].b, int32(y+1)
	}
	var (
		links = hugepage.Slice[link](len(p.a))[:0]
		// Of the subsequences of length i+1, the one that ends first in b ends
		// at ends[i], with links[tails[i+1]].
		ends  []int32
		tails = []int{-1}
	)
	for x, sym := range p.a {
		if x%(1<<16) == 0 && s.stopped() {
			break
		}
		for place := s.counts[sym].b; place > 0; place = earlier[place] {
			y, i := place-1, len(ends)
			if i == 0 || ends[i-1] < y {
				ends, tails = append(ends, y), append(tails, 0)
			} else if i = firstAtLeast(ends, y); ends[i] == y {
				continue
			}
			ends[i], tails[i+1] = y, len(links)
			links = append(links, link{x: int32(x), y: y, prev: tails[i]})
		}
	}
	for i := tails[len(ends)]; i >= 0; i = links[i].prev {
		p.keep(int(links[i].x), int(links[i].y))
	}
	s.markB(p.b, 0)
}

// firstAtLeast is a binary search of ascending ends, whose last is at least y.
// It has no branch to mispredict, which is most of the cost on shuffled input.
func firstAtLeast(ends []int32, y int32) int {
	first := 0
	for n := len(ends); n > 1; n -= n / 2 {
		below := int((ends[first+n/2-1] - y) >> 31) // all ones or zero
		first += n / 2 & below
	}
	return first
}
