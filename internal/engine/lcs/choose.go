package lcs

// The limits that pick a strategy. Each is work per element of the input.
const (
	// myersSteps is what Myers' search may spend before it gives up.
	myersSteps = 8
	// exactCells is how much of the table is filled in for an exact answer that
	// was not asked for. Two sides of 8,192 elements just fit.
	exactCells = 4096
	// sparsePairs is the most equal pairs that the sparse search takes on.
	sparsePairs = 4
)

// runSizes are the lengths of the shared runs that a large problem is cut at,
// the most trustworthy first.
var runSizes = []int{128, 8, 1}

// unknown stands for a distance that has not been found yet.
const unknown = -1

// A split is a point on a shortest path, with the number of edits on each side.
type split struct {
	at            point
	before, after int
}

// solve answers a problem of which nothing is known. sizes are those of runSizes
// that remain to be tried.
func (s *solver) solve(p problem, sizes []int) {
	if p = p.trim(); p.empty() {
		return
	}
	r := s.reduce(p)
	if !affordable(r.problem, unknown) && r.pairs <= sparsePairs*r.size() {
		s.sparse(r.problem)
	} else {
		s.divide(r.problem, unknown, sizes)
	}
	r.restore()
}

// divide answers a problem whose shortest script has at most distance edits. The
// answer is exact unless it comes from approximate.
func (s *solver) divide(p problem, distance int, sizes []int) {
	if p = p.trim(); p.empty() || s.stopped() {
		return
	}
	mid, found := s.myers(p, s.myersBudget(p, distance))
	switch {
	case found:
	case fitsTable(p):
		s.table(p, p.size())
		return
	case s.minimal || affordable(p, distance):
		mid = s.hirschberg(p, distance)
	default:
		s.approximate(p, sizes)
		// Any answer bounds the distance, which may bring the exact one in reach.
		if o := p.outcome(); affordable(p, o.Deleted+o.Inserted) {
			p.tryAgain(func(fresh problem) { s.divide(fresh, o.Deleted+o.Inserted, nil) })
		}
		return
	}
	s.divide(p.between(point{}, mid.at), mid.before, sizes)
	s.divide(p.between(mid.at, p.end()), mid.after, sizes)
}

// approximate answers in linear time a problem too hard for an exact answer.
func (s *solver) approximate(p problem, sizes []int) {
	for i, size := range sizes {
		if cuts := s.anchors(p, size); len(cuts) > 0 {
			s.solveBetween(p, cuts, sizes[i+1:])
			return
		}
	}
	s.windows(p)
	for _, step := range []point{{x: skipStep}, {y: skipStep}} {
		p.tryAgain(func(fresh problem) { s.skipAhead(fresh, step) })
	}
}

// myersBudget returns the steps after which another strategy is the better bet.
// The search takes at least a quarter of the distance squared.
func (s *solver) myersBudget(p problem, distance int) int64 {
	budget := myersSteps * p.size()
	if s.minimal {
		// The alternative is quadratic too, and wins from about one edit in
		// 256 elements.
		edits := p.size() / 256
		budget += edits * edits / 4
	}
	if distance != unknown && int64(distance)*int64(distance)/4 > budget {
		return 0
	}
	return budget
}

// affordable reports whether the bit-parallel search of p takes linear time.
func affordable(p problem, distance int) bool {
	cells := int64(len(p.a)) * int64(len(p.b))
	return cells <= exactCells*p.size() || distance != unknown && distance <= exactCells
}

func (p problem) size() int64 { return int64(len(p.a)) + int64(len(p.b)) }
