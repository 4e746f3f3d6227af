// Package frontier is the greedy search of Myers, "An O(ND) difference
// algorithm and its variations" (1986), one round at a time. It needs nothing
// of the elements but a test of equality, and it can be watched. Where elements
// can be numbered, package lcs is far faster.
//
// The edit graph has a point (x, y) for each pair of positions in the old and
// the new sequence. A step right deletes, a step down inserts, and a diagonal
// step over equal elements is free. Diagonal k holds the points with x-y == k.
package frontier

// A Search knows the furthest point on each diagonal that D edits reach.
type Search struct {
	D     int
	n, m  int
	equal func(x, y int) bool
	reach []int // x, by index(k); -1 where there is none
	// Once a diagonal reaches the bottom or the right edge, no shortest path
	// uses those beyond it. These are the ones that are left.
	low, high int
}

// A Move is how a round came to the furthest point of the diagonal K: by one
// edit from the diagonal From to the point at X, and then down a snake of equal
// elements to End. The first move starts at the origin, with From == K.
type Move struct{ K, From, X, End int }

// New returns a search of the graph from (0, 0) to (n, m) before its first
// round.
func New(n, m int, equal func(x, y int) bool) *Search {
	return &Search{D: -1, n: n, m: m, equal: equal, low: -m, high: n}
}

// index interleaves the diagonals 0, -1, 1, -2, ..., so that reach grows at
// its end alone.
func index(k int) int { return max(2*k, -2*k-1) }

// Reach returns the x of the furthest point on the diagonal k, or -1.
func (s *Search) Reach(k int) int {
	if i := index(k); i < len(s.reach) {
		return s.reach[i]
	}
	return -1
}

// Advance allows one more edit, and tells moved of the new furthest point on
// each diagonal that can still lead to a shortest path.
func (s *Search) Advance(moved func(Move)) {
	s.D++
	s.reach = append(s.reach, -1, -1)
	if s.D == 0 {
		moved(s.follow(Move{}))
		return
	}
	low, high := max(-s.D, s.low), min(s.D, s.high)
	for k := low + (low+s.D)%2; k <= high; k += 2 {
		// A tie goes to the step down, which puts deletions before insertions.
		if left, above := s.Reach(k-1), s.Reach(k+1); left >= above {
			moved(s.follow(Move{K: k, From: k - 1, X: left + 1}))
		} else {
			moved(s.follow(Move{K: k, From: k + 1, X: above}))
		}
	}
}

func (s *Search) follow(move Move) Move {
	x := move.X
	for x < s.n && x-move.K < s.m && s.equal(x, x-move.K) {
		x++
	}
	if x-move.K == s.m {
		s.low = move.K + 1
	}
	if x == s.n {
		s.high = min(s.high, move.K-1)
	}
	s.reach[index(move.K)], move.End = x, x
	return move
}
