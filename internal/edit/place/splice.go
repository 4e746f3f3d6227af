package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
)

// result turns the findings into outcomes and splices.
func (a *attempt) result() Result {
	res := Result{Hunks: make([]Outcome, len(a.found))}
	compared := make([]bool, len(a.found))
	foreign, blind := a.opts.LostCRs, true // whether the patch's line ends are not the file's
	for i, f := range a.found {
		if f.State == Fits && a.Fold&match.FoldCR != 0 {
			compared[i], f.Adapted = a.endings(match.NewPattern(a.hunks[i], a.Fold), f.fit)
		}
		res.Hunks[i], foreign, blind = f.Outcome, foreign || f.Adapted, blind && f.Blind
	}
	// With no line to compare, a file that has one kind of line end keeps to it.
	if blind && !foreign {
		n := bytes.Count(a.Data, match.CRLF)
		foreign = n == 0 || n == bytes.Count(a.Data, match.LF)
	}
	// A run that has left a conflict has also dealt with the other hunks.
	marking := a.opts.Merge && res.Count(Unresolved) == 0
	var edits []match.Edit
	floor, exact, order := 0, false, a.inFileOrder()
	for n, i := range order {
		switch out, p := &res.Hunks[i], match.NewPattern(a.hunks[i], a.Fold); {
		case out.State == Fits:
			f := a.found[i].fit
			if !compared[i] && foreign && a.Fold&match.FoldCR != 0 {
				out.Adapted = !bytes.Equal(a.edits(p, f, true)[0].Text, p.Blocks[0].Added)
			}
			edits, floor, exact = append(edits, a.edits(p, f, out.Adapted)...), f.end, p.OldOpen != p.NewOpen
		case out.State != Present && marking:
			if merged, marked := a.merge(i, out, floor, a.nextChange(order[n+1:])); len(merged) > 0 {
				edits, floor, exact = append(edits, merged...), merged[len(merged)-1].To, marked || p.OldOpen != p.NewOpen
			}
		}
	}
	res.Splices = a.splices(edits, exact)
	return res
}

// nextChange returns the first line that one of some hunks changes.
func (a *attempt) nextChange(hunks []int) int {
	for _, i := range hunks {
		if a.found[i].State == Fits {
			return a.found[i].fit.blocks[0]
		}
	}
	return a.Len()
}

// endings compares the line ends of a hunk that fits with those of the text.
func (a *attempt) endings(p *match.Pattern, f *fit) (compared, differ bool) {
	for k, b := range p.Blocks {
		for i := max(b.From-match.UsualContext, 0); i < min(b.To+match.UsualContext, len(p.Lines)); i++ {
			line := f.blocks[k] + i - b.From
			if line < 0 || line >= a.Len() || a.Hashes[line] != p.Hashes[i] {
				continue
			}
			if ours, theirs := match.Ending(a.Line(line)), match.Ending(p.Lines[i]); ours != nil && theirs != nil {
				compared, differ = true, differ || len(ours) != len(theirs)
			}
		}
	}
	return compared, differ
}

// edits returns what a hunk that fits does. With adapt, the added lines end as
// their neighbours do.
func (a *attempt) edits(p *match.Pattern, f *fit, adapt bool) []match.Edit {
	edits := make([]match.Edit, len(p.Blocks))
	for k, b := range p.Blocks {
		e := match.Edit{From: f.blocks[k], To: f.blocks[k] + b.To - b.From, Text: b.Added}
		if eol := a.EndingAt(e.From, e.To); adapt && eol != nil {
			e.Text = match.WithEnding(e.Text, eol)
		}
		edits[k] = e
	}
	return edits
}

// withoutMark returns the hunks with the byte-order mark taken off the first
// line of both sides. It fails if they add or remove the mark.
func withoutMark(hunks []hunk.Hunk) (_ []hunk.Hunk, ok bool) {
	if len(hunks) == 0 || hunks[0].OldStart > 0 {
		return hunks, true
	}
	runs := hunks[0].Runs
	firstOld := slices.IndexFunc(runs, func(r hunk.Run) bool { return r.Op != hunk.Insert })
	firstNew := slices.IndexFunc(runs, func(r hunk.Run) bool { return r.Op != hunk.Delete })
	marked := func(i int) bool { return i >= 0 && bytes.HasPrefix(runs[i].Text, match.BOM) }
	if marked(firstOld) != marked(firstNew) {
		return hunks, false
	}
	if !marked(firstOld) {
		return hunks, true
	}
	hunks = slices.Clone(hunks)
	hunks[0].Runs = slices.Clone(runs)
	for _, i := range []int{firstOld, firstNew} {
		hunks[0].Runs[i].Text = runs[i].Text[len(match.BOM):]
	}
	return hunks, true
}

// splices turns edits into splices. The text keeps its final newline, or its lack
// of one, unless exact says that the last edit ends the file as the patch means it.
func (a *attempt) splices(edits []match.Edit, exact bool) []match.Splice {
	eol := a.EndingAt(a.Len(), a.Len())
	if eol == nil {
		eol = match.LF
	}
	out := a.Splices(edits, eol)
	if exact || len(out) == 0 || a.Len() == 0 || out[len(out)-1].End < len(a.Data) {
		return out
	}
	if s := &out[len(out)-1]; match.Open(a.Data) {
		s.Text = s.Text[:len(s.Text)-len(match.Ending(s.Text))]
	} else {
		s.Text = match.Closed(s.Text, eol)
	}
	return out
}
