package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// A search looks for the place of one hunk.
type search struct {
	*sought
	heading
	opts Options

	// What the other hunks say:
	near    int  // the line at which it is expected to start
	lo, hi  int  // the lines that its changes are expected to lie between
	drifted bool // a hash or an offset shows that the file has changed
	// firm says that there are several hunks, and all are whole at their stated lines.
	firm bool
	// moved returns the lines that the hunks both remove and add.
	moved func() map[uint64]bool
	lean  side // the side that its neighbour was found on, which wins a tie
	made  bool // the added lines of another hunk are present, so the patch has been applied
}

// A finding is the result of a search.
type finding struct {
	Outcome
	fit *fit // if the hunk fits or is present
}

// find ranks the places, and reads the best. It never falls back on the second.
func (s *search) find() finding {
	places := s.rank()
	i := slices.IndexFunc(places, func(at *place) bool { return at.foreign == nil && s.inReach(at) })
	// If the file lacks the heading and the best place has another name for it, the hunk's
	// stanza is gone. A lesser place that has no name at all must not stand in.
	if i < 0 || len(s.copies) == 0 && len(s.text) > 0 && bytes.Equal(places[0].foreign, s.text) {
		return s.missing(nil, places)
	}
	best, f := places[i], s.state(places[i])
	rivals := []int{f.Line}
	for _, at := range places {
		switch {
		case !s.inReach(at) && at.foreign == nil && at.score > places[i].score+margin:
			return s.missing(at, places)
		case !s.inReach(at) || at.start == places[i].start || !s.contests(at, places[i], f):
		case !s.opts.Nearest && slices.Contains(rivals[1:], max(at.start, 0)): // It is listed already.
		case !s.opts.Nearest:
			rivals = append(rivals, max(at.start, 0))
		default:
			if g := s.state(at); g.fit != nil && (f.fit == nil || abs(at.start-s.near) < abs(best.start-s.near)) {
				best, f = at, g
			}
		}
	}
	if f.fit != nil && len(rivals) == 1 && !s.opts.Nearest && (s.startsAsExpected(best, f.fit) || s.madeAsExpected(f.fit)) {
		rivals = append(rivals, s.near)
	}
	switch {
	case f.State == Missing:
		return s.missing(best, places)
	case f.fit != nil && len(rivals) > 1:
		slices.Sort(rivals)
		return finding{Outcome: Outcome{State: Ambiguous, Line: f.Line, Places: rivals}}
	}
	return f
}

// contests reports whether a place leaves doubt that the winner, which reads as f, is meant.
func (s *search) contests(at, winner *place, f finding) bool {
	lead := winner.score - at.score
	switch {
	case winner.title != nil && !at.isWhole():
		return false // It has only the lines of a neighbour, or of a twin.
	case at.foreign != nil && (f.Fuzz == 0 || winner.named || !s.lacksName(at.foreign)):
		// What looks like another name, "for: 5m" in place of "for: 15m", may be an edited value.
		return f.Fuzz > 0 && lead < 0 && s.isExpected(at) && !bytes.Equal(at.foreign, s.text) && !s.opts.Nearest
	case winner.named && len(s.copies) == 1 && at.to < winner.stanza.Start:
		return false // The heading names the winner's stanza, and this is above it.
	case at.weight < wholeBlock+commonLine && lead > margin:
		return false // It has next to nothing of the hunk.
	case lead < margin+lacking*winner.lacks:
		return true
	case f.fit == nil:
		return false
	case at.whole[f.fit.side] && (at.weight > winner.weight+hair || at.weight > winner.weight-hair && s.isNewNamesake(at)):
		return true // The winner is only nearer.
	case !at.isWhole() && lead < margin+winner.handicap:
		// The winner leads only by its handicap. This may be the hunk's own place, edited.
		return s.state(at).fit != nil
	case s.isExpected(winner):
		return false
	case s.isStretched(at) && lead < clearLead:
		return true // This may be the hunk's own place, with a line more or less, and the winner its twin.
	case f.State == Fits:
		// The change may have been made there, and its context edited by a later patch.
		made := s.state(at)
		return made.State == Present && (made.fit.end > made.fit.blocks[0] || made.Fuzz < DefaultFuzz)
	}
	return false
}

// isNewNamesake reports whether a place lies under a second copy of an indented heading. Only
// mkpatch writes those, and it saw no twin under that name, so either copy may be the new one.
func (s *search) isNewNamesake(at *place) bool {
	return s.drifted && at.under == underHead && len(s.copies) > 1 && stanza.Indent(s.Line(s.copies[0])) > 0
}

// isStretched reports whether a place has nearly all of the hunk's context, but is longer or
// shorter. Edits do that to a stanza, whereas a twin mostly has other values in as many lines.
func (s *search) isStretched(at *place) bool {
	return at.lacks <= commonLine+rareLine+hair && len(at.anchors) > 0 && !s.inStep(at.anchors[0], at.anchors[len(at.anchors)-1])
}

// isExpected reports whether a place is at the expected line, give or take a few.
func (s *search) isExpected(at *place) bool {
	return !s.opts.Unstated && abs(at.start-s.near) <= match.UsualContext
}

func (s *search) inReach(at *place) bool {
	return min(abs(at.start-s.sides[oldSide].Start), abs(at.start-s.sides[newSide].Start)) <= s.opts.MaxOffset
}

// credible reports whether a fit leads one more rival: that the hunk's own place is
// gone, and that this is only something like it.
func (s *search) credible(at *place, f *fit) bool {
	start := f.blocks[0] - s.sides[f.side].Lead()
	unheaded := at.under != underHead && !s.opts.Nearest
	// A place that has all of the context, with one more line among it, is not loose. Nor is a long fit.
	snug := at.lacks < punctuation && len(at.anchors) > 0 && at.anchors[len(at.anchors)-1].line-at.anchors[0].line <= len(s.sides[f.side].Lines)
	loose := f.fuzz > 1 && !snug && f.weight < proof
	switch {
	case s.blind(f.side):
		return f.side == oldSide && start == s.near
	case f.fuzz == 0 && start == s.near && !s.opts.Unstated && (at.under != elsewhere || len(s.copies) == 0):
		return true // even if the heading is gone: in patches that are kept for years, it goes stale
	case len(s.parts) == 1 && s.blind(1-f.side) && !s.opts.Nearest && !s.opts.Unstated:
		return false // A deletion without context leaves no trace, so these lines may be others.
	case at.under == elsewhere && s.opts.Drifted && len(s.copies) == 0 && !s.opts.Nearest:
		return false // The patch has its hashes, so its heading was true, and that block is gone.
	case at.title != nil && at.under < headGone:
		return true
	case f.fuzz == 0:
		return (f.held || at.named || f.weight > wholeBlock+commonLine) &&
			(at.under != elsewhere || s.opts.Nearest || at.weight >= margin+distance*s.doublings(start))
	case f.above+f.below == 0 && f.end-f.blocks[0] == 1 && s.parts[s.blocks[0]].len(1-f.side) == 0:
		return false // One line that comes or goes proves nothing by itself, even in the right stanza.
	case !f.held && (!at.named || f.end == f.blocks[0] || s.onlyAdds()) && (f.side == newSide || f.weight < wholeBlock+rareLine):
		return false // Punctuation places nothing, and a name does not say where in its stanza lines come.
	case unheaded && (at.under >= headGone || loose && !at.distinct && abs(start-s.near) > match.UsualContext && !s.namedByContext(at)):
		return false // Fuzz is not for places that already look like another's.
	}
	// A name makes up for some lost context, if the fit has changed lines of its own to show.
	name := rareLine * float64(btoi(at.named && f.end > f.blocks[0]))
	return at.weight+name >= margin+fuzzy+lacking*at.lacks+distance*s.doublings(start)*float64(btoi(unheaded))
}

// missing is the finding for a hunk that fits nowhere. best, which may be nil, is
// the place that it is about.
func (s *search) missing(best *place, places []*place) finding {
	out := Outcome{State: Missing}
	switch {
	case len(places) == 0:
	case places[0].foreign != nil && (best == nil || best.under != underHead && 2*best.lacks > s.total):
		best = places[0]
		out.Stanza, out.StanzaGone = best.foreign, !bytes.Contains(s.Data, best.foreign)
	case best == nil:
		best = places[0]
	case best.under == elsewhere && len(s.copies) == 0:
		out.Stanza, out.StanzaGone = s.text, true
	case best.named:
		out.Stanza = s.text
	}
	out.Closest = s.closest(best)
	out.Line = out.Closest.Line
	return finding{Outcome: out}
}
