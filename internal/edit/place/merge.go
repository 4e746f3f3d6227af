package place

import (
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/edit/merge"
)

// merge returns the edits for the ith hunk, which does not fit, between the lines lo and
// hi. If that is only because the text has some of its changes, the hunk now fits.
//
// A change goes in without markers only where the merge shows why the hunk did not
// fit. Where it does not, the place itself is in doubt: it may be a twin's.
func (a *attempt) merge(i int, out *Outcome, lo, hi int) (edits []match.Edit, marked bool) {
	if a.literal == nil {
		a.literal = a.Index
	}
	if fold := literally(a.Fold); a.literal.Fold != fold {
		a.literal = match.NewIndex(a.Text, fold)
	}
	h, p := a.hunks[i], match.NewPattern(a.hunks[i], a.literal.Fold)
	aligned := merge.Align(a.literal, p, out.Line, h.NewLen(), lo, max(lo, hi))
	var count [merge.Present + 1]int
	for _, c := range aligned.Merge(a.Text, a.literal.Fold, p, merge.Markers()) {
		if count[c.State]++; c.State != merge.Present {
			edits = append(edits, c.Edit)
		}
	}
	offset, doubtful := aligned.Start-h.OldStart, aligned.Doubtful(a.Text, p)
	_, after := p.Changed()
	switch c := out.Closest; {
	case c != nil && c.Patch != nil && c.File != nil && a.Fold.Equal(c.Patch, c.File): // Its lines are there, in another spelling.
	case out.State == Missing && len(after) == 0 && doubtful.From == doubtful.To:
		return nil, false // the lines that it removes are gone, and none stands in their place
	case (out.State == Missing || out.State == Ambiguous) && aligned.SeemsMade(a.literal, p, append([]int{out.Line, h.OldStart}, out.Places...)):
		return nil, false
	case out.State == Ambiguous, out.State == Overlaps, out.StanzaGone, !aligned.Confirms(p), max(offset, -offset) > a.opts.MaxOffset:
	case count[merge.Conflict] > 0:
		return edits, true
	case count[merge.Present] > 0 && count[merge.Merged] > 0 && aligned.LenAfter(edits) == h.NewLen():
		*out = Outcome{State: Fits, Line: aligned.Start, Offset: offset, Split: true}
		return edits, false
	case count[merge.Present] > 0 && count[merge.Merged] == 0 && out.State == Missing:
		return nil, false // nothing is left to mark, though too little proves that it is applied
	}
	return []match.Edit{doubtful}, true
}
