package place

import (
	"cmp"
	"slices"
)

// A finding is the result of the search for one hunk.
type finding struct {
	p    *pattern
	near int   // where it was expected
	best *spot // nil if it fits nowhere
	// rivals are the places that best could not be told from.
	rivals []*spot
	// weak is the best place of a hunk that fits nowhere for lack of evidence.
	weak *spot
}

func (f finding) placed() bool { return f.best != nil && len(f.rivals) == 0 }

func (f finding) distance(s *spot) int { return abs(s.start - f.near) }

const (
	// clearLead is how many times nearer one of two equal places has to be.
	clearLead = 4
	// asGood is the share of the best place's evidence that makes another as good.
	asGood = 0.8
)

// find places the pattern, or says why not.
func (s *search) find() finding {
	f := finding{p: s.p, near: s.near}
	if f.best = s.expected(); f.best != nil {
		f.best.headed = s.under(s.p.Heading, s.near)
		return f
	}
	if len(s.p.Lines) == 0 {
		return f
	}
	spots := s.spots(0)
	settled := slices.ContainsFunc(spots, func(at *spot) bool { return s.credible(at) && (at.headed || len(s.p.Heading) == 0) })
	if !settled && s.opts.Fuzz > 0 {
		fuzzy := slices.DeleteFunc(s.spots(s.opts.Fuzz), func(at *spot) bool { return at.fuzz == 0 })
		spots = append(spots, fuzzy...)
		if at := s.blockByBlock(); at != nil && !slices.ContainsFunc(spots, at.sameAs) {
			spots = append(spots, at)
		}
	}
	if f.choose(slices.DeleteFunc(slices.Clone(spots), func(at *spot) bool { return !s.credible(at) })); f.best == nil {
		f.choose(spots)
		return finding{p: s.p, near: s.near, weak: f.best}
	}
	if s.opts.Nearest {
		f.rivals = nil
	}
	return f
}

func (s *spot) sameAs(other *spot) bool { return slices.Equal(s.blocks, other.blocks) }

// choose picks the best supported of the spots. Among equals the heading
// decides, and then a clear lead in distance.
func (f *finding) choose(spots []*spot) {
	if len(spots) == 0 {
		return
	}
	slices.SortStableFunc(spots, func(a, b *spot) int {
		return cmp.Or(cmp.Compare(f.distance(a), f.distance(b)), cmp.Compare(b.start, a.start))
	})
	pool := those(spots, func(s *spot) bool { return s.fuzz == 0 })
	top := slices.MaxFunc(pool, func(a, b *spot) int { return cmp.Compare(a.contextScore(), b.contextScore()) })
	pool = those(pool, func(s *spot) bool { return s.contextScore() >= asGood*top.contextScore() })
	pool = those(pool, func(s *spot) bool { return s.headed })
	f.best = pool[0]
	for _, s := range pool[1:] {
		if !leads(f.distance(f.best), f.distance(s)) {
			f.rivals = append(f.rivals, s)
		}
	}
	if f.best.headed {
		return
	}
	// Code is often repeated from one function to the next. If the hunk also
	// fits under its own heading, the better match may be such a twin.
	for _, s := range spots {
		if s.headed {
			f.rivals = append(f.rivals, s)
		}
	}
}

func leads(nearer, farther int) bool { return nearer < farther && clearLead*nearer <= farther }

// those returns the spots that pass a test, or all if none does.
func those(spots []*spot, test func(*spot) bool) []*spot {
	kept := slices.DeleteFunc(slices.Clone(spots), func(s *spot) bool { return !test(s) })
	if len(kept) == 0 {
		return spots
	}
	return kept
}

// findAll places patterns in order, each after the one before.
func (ix *index) findAll(patterns []*pattern, opts Options) []finding {
	found := make([]finding, len(patterns))
	floors := make([]int, len(patterns))
	floor, drift := 0, 0
	for i, p := range patterns {
		floors[i] = floor
		s := search{ix, p, opts, window{p.Start + drift, floor, ix.Len()}}
		f := s.find()
		if found[i] = f; f.best == nil {
			continue
		}
		// Even an ambiguous hunk needs room, at the first of its places.
		first := slices.MinFunc(append(f.rivals, f.best), func(a, b *spot) int { return a.end - b.end })
		if floor = first.end + apart(patterns, i); f.placed() {
			drift = f.best.end - p.changeEnd()
		}
	}
	// The hunks after one that is in doubt may rule out its rivals, or confirm
	// its offset.
	ceiling, next := ix.Len(), -1
	for i, f := range slices.Backward(found) {
		s := search{ix, f.p, opts, window{f.near, floors[i], ceiling - apart(patterns, i)}}
		if f.weak != nil && next >= 0 {
			s.near = f.p.Start + found[next].best.start - found[next].p.Start
		}
		if !f.placed() && next >= 0 && cmp.Or(f.best, f.weak) != nil {
			if again := s.find(); again.placed() && slices.ContainsFunc(append(f.rivals, cmp.Or(f.best, f.weak)), again.best.sameAs) {
				found[i] = again
			}
		}
		if found[i].placed() {
			ceiling, next = found[i].best.blocks[0], i
		}
	}
	return found
}

// apart returns the number of lines that have to stay between the changes of
// pattern i and of the next. Without them, two insertions could share one place.
func apart(patterns []*pattern, i int) int {
	const enough = 2
	if i+1 == len(patterns) {
		return 0
	}
	next := patterns[i+1]
	return min(max(next.Start+next.Lead()-patterns[i].changeEnd(), 0), enough)
}
