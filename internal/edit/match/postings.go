package match

import (
	"hash/maphash"
	"math/bits"
	"slices"
)

// postings lists, for each distinct window of lines, where it stands.
type postings struct {
	window func(at int) uint64 // the hash of the window that starts at a line
	// slots is a hash table with linear probing, which takes much less than a map's
	// memory. A slot holds the first line of a window plus one, or is zero.
	slots []int32
	// The places of the window that first stands at line i are
	// lines[bounds[i]:bounds[i+1]].
	bounds, lines []int32
}

// seed is random so that no file can be made to crowd the slots. It cannot show in
// a result.
var seed = maphash.MakeSeed()

func newPostings(n int, window func(at int) uint64) *postings {
	p := &postings{window: window, slots: make([]int32, n+n/2+1), bounds: make([]int32, n+1), lines: make([]int32, n)}
	firsts := make([]int32, n)
	for i := range firsts {
		slot := p.slot(window(i))
		if *slot == 0 {
			*slot = int32(i + 1)
		}
		firsts[i] = *slot - 1
		p.bounds[firsts[i]]++
	}
	// A counting sort, filled from the back so that each window's places ascend.
	for i := 1; i <= n; i++ {
		p.bounds[i] += p.bounds[i-1]
	}
	for i, first := range slices.Backward(firsts) {
		p.bounds[first]--
		p.lines[p.bounds[first]] = int32(i)
	}
	return p
}

// slot returns the slot that a hash has, or the empty one that it would get.
func (p *postings) slot(hash uint64) *int32 {
	at, _ := bits.Mul64(maphash.Comparable(seed, hash), uint64(len(p.slots)))
	for p.slots[at] != 0 && p.window(int(p.slots[at]-1)) != hash {
		if at++; at == uint64(len(p.slots)) {
			at = 0
		}
	}
	return &p.slots[at]
}

func (p *postings) find(hash uint64) []int32 {
	first := *p.slot(hash) - 1
	if first < 0 {
		return nil
	}
	return p.lines[p.bounds[first]:p.bounds[first+1]]
}
