package lcs

import "github.com/mkpatch/mkpatch/internal/sys/hugepage"

// A symbolCount says how often a symbol occurs on each side.
type symbolCount struct{ a, b int32 }

// A reduction is a problem without the elements that only one side has. Those
// can never be kept, and in real edits they are most of what changed.
type reduction struct {
	problem
	// pairs counts the ways to pick equal elements, one from each side.
	pairs int64
	// sharedA and sharedB tell which elements of the original remain.
	sharedA, sharedB []bool
}

// reduce returns the reduction of p. It stores sharedA and sharedB in p's marks,
// which therefore mean nothing until restore is called.
func (s *solver) reduce(p problem) reduction {
	counts := s.counts
	for _, sym := range p.a {
		counts[sym].a++
	}
	for _, sym := range p.b {
		counts[sym].b++
	}
	r := reduction{sharedA: p.keptA, sharedB: p.keptB}
	n, m := 0, 0
	for x, sym := range p.a {
		if inB := counts[sym].b; inB > 0 {
			r.sharedA[x] = true
			r.pairs += int64(inB)
			n++
		}
	}
	for y, sym := range p.b {
		if counts[sym].a > 0 {
			r.sharedB[y] = true
			m++
		}
	}
	for _, sym := range p.a {
		counts[sym] = symbolCount{}
	}
	for _, sym := range p.b {
		counts[sym] = symbolCount{}
	}
	r.problem = newProblem(filter(p.a, r.sharedA, n), filter(p.b, r.sharedB, m))
	return r
}

// filter returns the n elements of seq that are marked.
func filter(seq []int32, marked []bool, n int) []int32 {
	if n == len(seq) {
		return seq
	}
	out := hugepage.Slice[int32](n)[:0]
	for i, sym := range seq {
		if marked[i] {
			out = append(out, sym)
		}
	}
	return out
}

// restore marks in the original problem what was kept of the reduced one.
func (r reduction) restore() {
	spread(r.sharedA, r.keptA)
	spread(r.sharedB, r.keptB)
}

// spread overwrites the true elements of shared with those of kept, in order.
func spread(shared, kept []bool) {
	next := 0
	for i := range shared {
		if shared[i] {
			shared[i] = kept[next]
			next++
		}
	}
}
