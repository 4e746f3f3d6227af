package lcs

import "github.com/mkpatch/mkpatch/internal/sys/hugepage"

const (
	// These are the numbers of edits that probe looks ahead.
	shortProbe = 16
	longProbe  = 128
	// The sides count as alike where a path passes this many elements for each edit.
	alikeReach = 8
	// skipStep is how far skipAhead moves on, and so how far it may overshoot.
	skipStep = 48
)

// probe finds the furthest point that a path with so many edits reaches. If the
// sides are alike up to there, it answers that much of p, even if the path heads
// away from the end of p. If not, it marks nothing.
func (s *solver) probe(p problem, edits int) (furthest point, alike bool) {
	s.fronts = hugepage.Resize(s.fronts, 2*edits+3)
	f := newFront(s.fronts, 0, 0)
	for range edits {
		f.widen(len(p.a), len(p.b), -1)
		f.advance(p.a, p.b)
	}
	for k := f.lo; k <= f.hi; k += 2 {
		if at := f.point(k); at.x+at.y > furthest.x+furthest.y {
			furthest = at
		}
	}
	if furthest.x+furthest.y < alikeReach*edits && furthest != p.end() {
		return point{}, false
	}
	s.divide(p.between(point{}, furthest), edits, nil)
	return furthest, true
}

// skipAhead answers p in linear time on the guess that whatever is not alike was
// only deleted, or only inserted: there it moves on by step. That finds the end
// of a block that is too repetitive for anchors and too long for a window.
func (s *solver) skipAhead(p problem, step point) {
	edits := longProbe
	for p = p.trim(); !p.empty() && !s.stopped(); p = p.trim() {
		next, alike := s.probe(p, edits)
		edits = longProbe
		if !alike {
			next, edits = point{min(step.x, len(p.a)), min(step.y, len(p.b))}, shortProbe
		}
		p = p.between(next, p.end())
	}
}
