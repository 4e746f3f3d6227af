package lcs

import "github.com/mkpatch/mkpatch/internal/hugepage"

const (
	// windowSize is the number of elements, of both sides together, in a window.
	windowSize = 6144
	// A probe looks probeEdits edits ahead. The sides count as alike there if
	// that takes it past probeReach elements.
	probeEdits = 128
	probeReach = 8 * probeEdits
)

// windows answers p in linear time, by solving a stretch at its start exactly
// and moving on.
func (s *solver) windows(p problem) {
	for p = p.trim(); !p.empty() && !s.stopped(); p = p.trim() {
		if p.size() <= windowSize {
			s.table(p, p.size())
			return
		}
		next := s.probe(p)
		if next.x+next.y >= probeReach {
			s.divide(p.between(point{}, next), probeEdits, nil)
		} else {
			next = s.window(p)
		}
		p = p.between(next, p.end())
	}
}

// probe returns the furthest point that probeEdits edits reach. Where the sides
// are alike that is the way to go, even if it leads away from the far corner.
func (s *solver) probe(p problem) (furthest point) {
	s.fronts = hugepage.Resize(s.fronts, 2*probeEdits+3)
	f := newFront(s.fronts, 0, 0)
	for range probeEdits {
		f.widen(len(p.a), len(p.b), -1)
		f.advance(p.a, p.b)
	}
	for k := f.lo; k <= f.hi; k += 2 {
		if at := f.point(k); at.x+at.y > furthest.x+furthest.y {
			furthest = at
		}
	}
	return furthest
}

// window solves a window of p's own shape, which steers to the far corner, and
// returns the point that it got to. It keeps only the first half of the path,
// since the rest is bent by having to end in the window's corner.
func (s *solver) window(p problem) point {
	height := int(windowSize * int64(len(p.a)) / p.size())
	height = min(max(height, 1), windowSize-1)
	corner := point{height, min(windowSize-height, len(p.b))}
	last := s.table(p.between(point{}, corner), windowSize/2)
	if last.x+last.y < windowSize/2 {
		// The matches ran out; pass over what has none.
		return point{max(last.x, corner.x/2), max(last.y, corner.y/2)}
	}
	return last
}
