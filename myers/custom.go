package myers

import "github.com/mkpatch/mkpatch/internal/engine/frontier"

// DiffBy is [Diff] for elements that are equal if their keys are. It calls key
// once for each element.
func DiffBy[T any, K comparable](old, new []T, key func(T) K) Script {
	keys := func(elems []T) []K {
		out := make([]K, len(elems))
		for i, e := range elems {
			out[i] = key(e)
		}
		return out
	}
	return Diff(keys(old), keys(new))
}

// DiffFunc is [Diff] with the caller's own equality, which need not be
// transitive. Prefer [DiffBy] where there is a key: it is faster.
//
// It needs linear memory, and for n elements and d edits on the order of n*d
// calls of equal. The script is a shortest one if that has at most 8,192 edits;
// past that, the work stops growing with d and the script may be longer.
func DiffFunc[A, B any](old []A, new []B, equal func(A, B) bool) Script {
	s := splitter{equal: func(x, y int) bool { return equal(old[x], new[y]) }}
	s.solve(0, len(old), 0, len(new))
	return s.script(len(old), len(new))
}

// maxRounds bounds the search from each end for one split.
const maxRounds = 4096

// A splitter divides the edit graph where searches from its two ends meet.
type splitter struct {
	gapList
	equal func(x, y int) bool
}

// solve compares old[x0:x1] with new[y0:y1].
func (s *splitter) solve(x0, x1, y0, y1 int) {
	for ; x0 < x1 && y0 < y1 && s.equal(x0, y0); x0, y0 = x0+1, y0+1 {
		s.keep(x0, y0, 1)
	}
	tail := 0
	for ; x0 < x1 && y0 < y1 && s.equal(x1-1, y1-1); x1, y1 = x1-1, y1-1 {
		tail++
	}
	if x0 < x1 && y0 < y1 {
		x, y := s.middle(x0, x1, y0, y1)
		s.solve(x0, x0+x, y0, y0+y)
		s.solve(x0+x, x1, y0+y, y1)
	}
	s.keep(x1, y1, tail)
}

// middle returns a point halfway along a shortest path, counted from (x0, y0).
// If the searches do not meet in time, it returns the furthest point ahead.
func (s *splitter) middle(x0, x1, y0, y1 int) (x, y int) {
	n, m := x1-x0, y1-y0
	ahead := frontier.New(n, m, func(x, y int) bool { return s.equal(x0+x, y0+y) })
	behind := frontier.New(n, m, func(x, y int) bool { return s.equal(x1-1-x, y1-1-y) })
	met := false
	meet := func(k int) {
		if a, b := ahead.Reach(k), behind.Reach(n-m-k); !met && a >= 0 && b >= 0 && a+b >= n {
			x, y, met = a, a-k, true
		}
	}
	for !met && behind.D < maxRounds {
		ahead.Advance(func(move frontier.Move) {
			if !met && 2*move.End-move.K > x+y {
				x, y = move.End, move.End-move.K
			}
			meet(move.K)
		})
		behind.Advance(func(move frontier.Move) { meet(n - m - move.K) })
	}
	return x, y
}
