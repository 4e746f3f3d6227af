package place

import (
	"cmp"
	"math"
	"slices"

	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// rank returns the places that matter with their scores, the best first.
func (s *search) rank() (places []*place) {
	near := []int{s.near}
	if s.rare() {
		near = append(near, s.copies...)
	}
	all := s.places(near)
	if s.blind(oldSide) && 0 <= s.near && s.near <= s.Len() && !s.opts.Unstated {
		// An insertion without context is where it says, and nowhere else.
		if all = slices.DeleteFunc(all, func(at *place) bool { return at.from != s.near }); len(all) == 0 {
			all = []*place{{from: s.near, to: s.near, start: s.near}}
		}
	}
	// Alignments that share lines are one place, and the heaviest stands for it, or the one as stated.
	// One that is out of order comes last: it may have the lines that another hunk moves.
	slices.SortStableFunc(all, func(a, b *place) int {
		return cmp.Or(btoi(s.isOutOfOrder(a))-btoi(s.isOutOfOrder(b)), btoi(s.isAsStated(b))-btoi(s.isAsStated(a)), cmp.Compare(b.weight, a.weight))
	})
	if len(all) != 1 || !s.standsWhole(all[0].start, oldSide) {
		if at := s.titledPlace(); at != nil {
			all = slices.Insert(all, 0, at) // Whatever it weighs, it stands for those that share its lines.
		}
	}
	floor := math.Inf(-1) // below this, not even the heading makes a place a rival
	for _, at := range all {
		at.whole = [2]bool{s.standsWhole(at.start, oldSide), s.standsWhole(at.start, newSide)}
		if !at.isWhole() && at.title == nil && !s.isExpected(at) && at.weight+s.position(at)+commonLine+rareLine < floor ||
			slices.ContainsFunc(places, func(p *place) bool { return p.foreign == nil && p.overlaps(at) }) {
			continue
		}
		at.handicap = s.handicap(at)
		long := at.weight+at.handicap >= proof && stanza.Declared(s.text) != nil
		if s.name(at); at.isWhole() && (s.firm && at.start == s.near || long && at.distinct) {
			s.vouchFor(at)
		}
		// However the context is paired, the same lines are in the same stanza.
		if i := slices.IndexFunc(places, func(p *place) bool { return p.from == at.from }); i >= 0 && at.foreign == nil && !at.named {
			at.foreign = places[i].foreign
		}
		if at.score = at.weight + s.position(at) + at.handicap; at.foreign == nil && s.inReach(at) {
			floor = max(floor, at.score-margin-lacking*at.lacks)
		}
		places = append(places, at)
	}
	slices.SortStableFunc(places, func(a, b *place) int { return cmp.Compare(b.score, a.score) })
	return places
}

func (at *place) isWhole() bool { return at.whole[oldSide] || at.whole[newSide] }

// isAsStated reports whether the old side is whole at its line, in a file that shows no drift.
// If the hunk adds only lines that repeat, a new side next to that is there by chance.
func (s *search) isAsStated(at *place) bool {
	return at.start == s.near && !s.drifted && !s.opts.Unstated && s.standsWhole(at.start, oldSide) && !s.addsRareLine()
}

func (s *search) isOutOfOrder(at *place) bool { return at.from < s.lo || at.to > s.hi }

// position returns what a place gains or loses by where it is.
func (s *search) position(at *place) float64 {
	score := -outOfOrder * float64(btoi(s.isOutOfOrder(at)))
	if s.opts.Unstated {
		return score
	}
	if at.start != s.near {
		return score - distance*s.doublings(at.start)
	}
	// Something stands on every line, so the gain is for what stands there of the hunk.
	share := 1 - at.lacks/max(s.total, at.lacks, punctuation)
	return score + share*share*(expected+undrifted*float64(btoi(!s.drifted || s.firm)))
}

func (s *search) doublings(start int) float64 { return math.Log2(float64(1 + abs(start-s.near))) }

// handicap returns what a place gains if the side that stands there whole weighs less than
// the other would. After a deletion, say, the hunk's own place has fewer lines to match than
// a twin that still has them, and without this the twin would win the second run.
func (s *search) handicap(at *place) float64 {
	if at.whole[oldSide] == at.whole[newSide] {
		return 0
	}
	own, owed := side(btoi(at.whole[newSide])), -margin
	for _, k := range s.blocks {
		owed += s.parts[k].weight[1-own] - s.parts[k].weight[own]
	}
	return max(owed, 0)
}
