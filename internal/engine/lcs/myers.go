package lcs

import (
	"math"

	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
)

// myers finds the middle of a shortest path by searching from both ends, as in
// section 4b of Myers, "An O(ND) Difference Algorithm and Its Variations"
// (1986). It gives up after budget steps. p is trimmed and not empty.
func (s *solver) myers(p problem, budget int64) (mid split, found bool) {
	n, m := len(p.a), len(p.b)
	// Round d takes about 2d steps, and the path has at least |n-m| edits.
	rounds := min(int(math.Sqrt(float64(budget)))+1, (n+m+1)/2)
	if max(n-m, m-n) > 2*rounds {
		return split{}, false
	}
	width := 2*rounds + 3
	s.fronts = hugepage.Resize(s.fronts, 2*width)
	forward := newFront(s.fronts[:width], 0, 0)
	backward := newFront(s.fronts[width:], n-m, n)
	odd := (n-m)&1 != 0
	for d := 1; d <= rounds && budget > 0 && !s.stopped(); d++ {
		forward.widen(n, m, -1)
		budget -= forward.advance(p.a, p.b)
		if odd {
			if k, ok := meet(&forward, &backward); ok {
				return split{at: forward.point(k), before: d, after: d - 1}, true
			}
		}
		backward.widen(n, m, math.MaxInt32)
		budget -= backward.retreat(p.a, p.b)
		if !odd {
			if k, ok := meet(&forward, &backward); ok {
				return split{at: backward.point(k), before: d, after: d}, true
			}
		}
	}
	return split{}, false
}

// A front holds how far one search has come on each diagonal k = x-y.
type front struct {
	xs     []int32 // xs[k+offset] is the furthest x
	offset int
	lo, hi int // every second diagonal from lo to hi is current
}

func newFront(xs []int32, k, x int) front {
	f := front{xs: xs, offset: len(xs)/2 - k, lo: k, hi: k}
	f.xs[k+f.offset] = int32(x)
	return f
}

func (f *front) point(k int) point {
	x := int(f.xs[k+f.offset])
	return point{x, x - k}
}

// widen moves on to the diagonals that one more edit reaches within an n by m
// table, and fences them in with a value that no path would come from.
func (f *front) widen(n, m int, fence int32) {
	if f.lo--; f.lo < -m {
		f.lo += 2
	} else {
		f.xs[f.lo-1+f.offset] = fence
	}
	if f.hi++; f.hi > n {
		f.hi -= 2
	} else {
		f.xs[f.hi+1+f.offset] = fence
	}
}

// advance extends each forward path by one edit and the equal elements after
// it, and returns the steps taken.
func (f *front) advance(a, b []int32) (steps int64) {
	xs := f.xs
	for k, i := f.lo, f.lo+f.offset; k <= f.hi; k, i = k+2, i+2 {
		from := min(int(max(xs[i-1]+1, xs[i+1])), len(a), len(b)+k)
		x := from
		for x < len(a) && x-k < len(b) && a[x] == b[x-k] {
			x++
		}
		xs[i] = int32(x)
		steps += int64(1 + x - from)
	}
	return steps
}

// retreat is advance for the search from the end.
func (f *front) retreat(a, b []int32) (steps int64) {
	xs := f.xs
	for k, i := f.lo, f.lo+f.offset; k <= f.hi; k, i = k+2, i+2 {
		from := max(int(min(xs[i-1], xs[i+1]-1)), 0, k)
		x := from
		for x > 0 && x > k && a[x-1] == b[x-k-1] {
			x--
		}
		xs[i] = int32(x)
		steps += int64(1 + from - x)
	}
	return steps
}

// meet returns a diagonal on which the two searches have reached each other.
func meet(forward, backward *front) (k int, ok bool) {
	for k := min(forward.hi, backward.hi); k >= max(forward.lo, backward.lo); k -= 2 {
		if forward.xs[k+forward.offset] >= backward.xs[k+backward.offset] {
			return k, true
		}
	}
	return 0, false
}
