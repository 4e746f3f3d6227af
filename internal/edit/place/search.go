package place

import "slices"

// maxSpots bounds the places that are weighed for one hunk. Those nearest to
// the expected line come first.
const maxSpots = 128

// A window is where a hunk is looked for.
type window struct {
	near   int // the line at which it is expected to start
	lo, hi int // the lines that its changes have to lie between
}

// A search looks for one pattern in one text.
type search struct {
	*index
	p    *pattern
	opts Options
	window
}

// expected returns the spot at the expected line, if the pattern is there whole.
func (s *search) expected() *spot {
	n := len(s.p.lines)
	if s.near < 0 || s.near > s.len()-n || !slices.Equal(s.hashes[s.near:s.near+n], s.p.hashes) {
		return nil
	}
	return s.spotAt(s.near, 0, s.weigh(s.p, 0, n))
}

// spots returns the places at which the pattern's core for some fuzz matches.
func (s *search) spots(fuzz int) []*spot {
	from, to := s.p.core(fuzz)
	inner := s.weigh(s.p, from, to)
	var found []*spot
	seen := map[int]bool{}
	for _, start := range s.starts(from, to) {
		if seen[start] {
			continue
		}
		seen[start] = true
		if at := s.spotAt(start, fuzz, inner); at != nil {
			at.headed = s.under(s.p.heading, start)
			found = append(found, at)
		}
	}
	return found
}

// starts lists the lines at which the pattern may start if its lines from and
// to match. Where those are common, the ends of the file and the rare lines
// around them lead to the places that matter, however far off.
func (s *search) starts(from, to int) []int {
	var starts []int
	if from < to {
		for at := range s.occurrences(s.p.hashes[from:to], s.near+from, s.lo-s.p.lead()+from, s.hi) {
			if starts = append(starts, at-from); len(starts) == maxSpots {
				break
			}
		}
		if len(starts) < maxSpots {
			return starts
		}
	}
	want, window := newRolling(s.p.hashes[from:to])[to-from], s.sums.windows(to-from)
	try := func(start int) {
		if start+from >= 0 && start+to <= s.len() && window(start+from) == want {
			starts = append(starts, start)
		}
	}
	try(0)
	try(s.len() - len(s.p.lines))
	reach := slack
	if from == to {
		reach = 0
	}
	for i, hash := range s.p.hashes {
		if from <= i && i < to || len(s.where(hash)) > rare {
			continue
		}
		for _, line := range s.where(hash) {
			for d := -reach; d <= reach; d++ {
				try(int(line) - i + d)
			}
		}
	}
	return starts
}

// spotAt weighs a place at which the core matches, with the evidence inner. It
// returns nil if the place is ruled out.
func (s *search) spotAt(start, fuzz int, inner evidence) *spot {
	p := s.p
	at := &spot{start: start, end: start + len(p.lines) - p.trail(), evidence: inner}
	if start+p.lead() < s.lo || at.end > s.hi || abs(start-p.start) > s.opts.MaxOffset {
		return nil
	}
	// An unterminated line that went anywhere else would run into the next.
	if p.trail() == 0 && (p.oldOpen || p.newOpen) && at.end != s.len() {
		return nil
	}
	if p.oldOpen != p.newOpen && p.oldOpen != open(s.data) {
		return nil
	}
	from, to := p.core(fuzz)
	lead := s.weighOuter(p, at, from-1, from, -1)
	trail := s.weighOuter(p, at, to, len(p.lines)-to, +1)
	if lead > 0 || start != 0 {
		lead += p.shortLead
	}
	if trail > 0 || start+len(p.lines) != s.len() {
		trail += p.shortTrail
	}
	if at.fuzz = max(lead, trail); at.fuzz > fuzz {
		return nil
	}
	at.blocks = make([]int, len(p.blocks))
	for i, b := range p.blocks {
		at.blocks[i] = start + b.from
	}
	return at
}

func abs(n int) int { return max(n, -n) }
