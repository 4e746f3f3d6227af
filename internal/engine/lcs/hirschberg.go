package lcs

// hirschberg finds where a shortest path crosses the middle of b, in linear
// memory (Hirschberg, 1975). It looks only at the band that a path of the given
// distance can reach. If that is unknown, it widens the band until the best
// path in it is short enough to rule out all that leave it (Ukkonen, 1985).
func (s *solver) hirschberg(p problem, distance int) split {
	n, m := len(p.a), len(p.b)
	if distance == unknown {
		distance = max(n-m, m-n) + (n+m)/64 + 1
	}
	for {
		mid := s.crossing(p, band{deletions: (distance + n - m) / 2, insertions: (distance + m - n) / 2})
		found := mid.before + mid.after
		if found <= distance || s.stopped() {
			return mid
		}
		if distance < found/8 {
			distance *= 4
		} else {
			distance = found
		}
	}
}

// crossing returns where the best path within a band crosses the middle of b.
func (s *solver) crossing(p problem, within band) split {
	n, m, y := len(p.a), len(p.b), len(p.b)/2
	s.backA, s.backB = reversed(s.backA, p.a), reversed(s.backB, p.b[y:])
	left := s.lastColumn(p.a, p.b[:y], within)
	right := s.lastColumn(s.backA, s.backB, within)

	keptBefore, keptAfter := 0, sum(right)
	best := split{at: point{0, y}, before: y, after: n + m - y - 2*keptAfter}
	for x := 1; x <= n; x++ {
		keptBefore += int(left[x-1])
		keptAfter -= int(right[n-x])
		before, after := x+y-2*keptBefore, n-x+m-y-2*keptAfter
		if before+after < best.before+best.after {
			best = split{at: point{x, y}, before: before, after: after}
		}
	}
	return best
}
