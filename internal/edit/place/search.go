package place

import (
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
)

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
	n := len(s.p.Lines)
	if s.near < 0 || s.near > s.Len()-n || !slices.Equal(s.Hashes[s.near:s.near+n], s.p.Hashes) {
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
			at.headed = s.under(s.p.Heading, start)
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
		for at := range s.Occurrences(s.p.Hashes[from:to], s.near+from, s.lo-s.p.Lead()+from, s.hi) {
			if starts = append(starts, at-from); len(starts) == maxSpots {
				break
			}
		}
		if len(starts) < maxSpots {
			return starts
		}
	}
	want, window := match.NewRolling(s.p.Hashes[from:to])[to-from], s.Sums.Windows(to-from)
	try := func(start int) {
		if start+from >= 0 && start+to <= s.Len() && window(start+from) == want {
			starts = append(starts, start)
		}
	}
	try(0)
	try(s.Len() - len(s.p.Lines))
	reach := slack
	if from == to {
		reach = 0
	}
	for i, hash := range s.p.Hashes {
		if from <= i && i < to || len(s.Where(hash)) > match.Rare {
			continue
		}
		for _, line := range s.Where(hash) {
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
	at := &spot{start: start, end: start + len(p.Lines) - p.Trail(), evidence: inner}
	if start+p.Lead() < s.lo || at.end > s.hi || abs(start-p.Start) > s.opts.MaxOffset {
		return nil
	}
	// An unterminated line that went anywhere else would run into the next.
	if p.Trail() == 0 && (p.OldOpen || p.NewOpen) && at.end != s.Len() {
		return nil
	}
	if p.OldOpen != p.NewOpen && p.OldOpen != match.Open(s.Data) {
		return nil
	}
	from, to := p.core(fuzz)
	lead := s.weighOuter(p, at, from-1, from, -1)
	trail := s.weighOuter(p, at, to, len(p.Lines)-to, +1)
	if lead > 0 || start != 0 {
		lead += p.ShortLead
	}
	if trail > 0 || start+len(p.Lines) != s.Len() {
		trail += p.ShortTrail
	}
	if at.fuzz = max(lead, trail); at.fuzz > fuzz {
		return nil
	}
	at.blocks = make([]int, len(p.Blocks))
	for i, b := range p.Blocks {
		at.blocks[i] = start + b.From
	}
	return at
}

func abs(n int) int { return max(n, -n) }

// changeEnd returns the line after the last change, as the hunk states it.
func (p *pattern) changeEnd() int { return p.Start + len(p.Lines) - p.Trail() }

// core returns the range of lines that has to match whatever the fuzz does.
func (p *pattern) core(fuzz int) (from, to int) {
	loose := func(context, short int) int { return min(max(fuzz-short, 0), context) }
	return loose(p.Lead(), p.ShortLead), len(p.Lines) - loose(p.Trail(), p.ShortTrail)
}

// removes reports whether the hunk takes out line i of the pattern.
func (p *pattern) removes(i int) bool {
	k, _ := slices.BinarySearchFunc(p.Blocks, i+1, func(b match.Block, end int) int { return b.To - end })
	return k < len(p.Blocks) && p.Blocks[k].From <= i
}

type index struct {
	*match.Index
	outline *outline // made on first use
}

type pattern struct{ match.Pattern }
