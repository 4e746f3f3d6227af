package lcs

// windowSize is the number of elements, of both sides together, in a window.
const windowSize = 6144

// windows answers p in linear time, by solving a stretch at its start exactly
// and moving on.
func (s *solver) windows(p problem) {
	for p = p.trim(); !p.empty() && !s.stopped(); p = p.trim() {
		if p.size() <= windowSize {
			s.table(p, p.size())
			return
		}
		next, alike := s.probe(p, longProbe)
		if !alike {
			next = s.window(p)
		}
		p = p.between(next, p.end())
	}
}

// window solves the start of p, and returns the point that it got to. It takes
// from each side in proportion to its length, so that both run out together. It
// keeps only the first half of the path: the rest is distorted by having to end
// where the window does.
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
