package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
)

// intact checks a place that hashes found: the removed lines have to be there.
func (a *attempt) intact(f finding) bool {
	for k, b := range f.p.Blocks {
		for i := b.From; i < b.To; i++ {
			if !a.Fold.Equal(f.p.Lines[i], a.Line(f.best.blocks[k]+i-b.From)) {
				return false
			}
		}
	}
	return true
}

// endings compares the line ends of a placed hunk with those of the text.
func (a *attempt) endings(f finding) (compared, differ bool) {
	for k, b := range f.p.Blocks {
		for i := max(b.From-match.UsualContext, 0); i < min(b.To+match.UsualContext, len(f.p.Lines)); i++ {
			line := f.best.blocks[k] + i - b.From
			if !a.holds(line, f.p.Hashes[i]) {
				continue
			}
			if ours, theirs := match.Ending(a.Line(line)), match.Ending(f.p.Lines[i]); ours != nil && theirs != nil {
				compared, differ = true, differ || len(ours) != len(theirs)
			}
		}
	}
	return compared, differ
}

// edits returns what a placed hunk does. With adapt, the added lines end as
// their neighbours do.
func (a *attempt) edits(f finding, adapt bool) []match.Edit {
	edits := make([]match.Edit, len(f.p.Blocks))
	for k, b := range f.p.Blocks {
		e := match.Edit{From: f.best.blocks[k], Text: b.Added}
		e.To = e.From + b.To - b.From
		if eol := a.EndingAt(e.From, e.To); adapt && eol != nil {
			e.Text = match.WithEnding(e.Text, eol)
		}
		edits[k] = e
	}
	return edits
}

// changesEndings reports whether a hunk takes out a line and puts it back with
// another line end. Such a patch means its CRs.
func changesEndings(h hunk.Hunk) bool {
	removed := map[string]int{} // line without its end -> set of the ends' lengths
	for _, op := range []hunk.Op{hunk.Delete, hunk.Insert} {
		for _, r := range h.Runs {
			if r.Op != op {
				continue
			}
			for line := range bytes.Lines(r.Text) {
				n := len(match.Ending(line))
				body := string(line[:len(line)-n])
				switch {
				case n == 0:
				case op == hunk.Delete:
					removed[body] |= 1 << n
				case removed[body] != 0 && removed[body]&(1<<n) == 0:
					return true
				}
			}
		}
	}
	return false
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
func (ix *index) splices(edits []match.Edit, exact bool) []match.Splice {
	eol := ix.EndingAt(ix.Len(), ix.Len())
	if eol == nil {
		eol = match.LF
	}
	out := ix.Splices(edits, eol)
	if exact || len(out) == 0 || ix.Len() == 0 || out[len(out)-1].End < len(ix.Data) {
		return out
	}
	if s := &out[len(out)-1]; match.Open(ix.Data) {
		s.Text = s.Text[:len(s.Text)-len(match.Ending(s.Text))]
	} else {
		s.Text = match.Closed(s.Text, eol)
	}
	return out
}
