package gnu

import (
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/edit/merge"
)

// A mergedChange tells what became of one change of a merged hunk.
type mergedChange struct {
	State merge.State
	// Line and Len give the lines that it takes in the result.
	Line, Len int
}

// Merge merges h into the text. With diff3 a conflict shows the old side too, and as
// in GNU patch it is not narrowed then. exact says that all of h matched.
func (c *placer) Merge(h hunk.Hunk, diff3 bool) (changes []mergedChange, exact bool) {
	p := match.NewPattern(h, c.fold)
	start, exact := c.find(p, 0)
	var a merge.Alignment
	if exact = exact && start+p.Lead() >= c.passed; exact {
		a = merge.Straight(min(start, c.Len()), len(p.Lines))
	} else if changes = c.present(h); changes != nil {
		return changes, false
	} else {
		start, found := c.index().ClosestStart(p, p.Start+c.offset)
		if !found || start+len(p.Lines) <= c.passed {
			start = p.Start + c.offset
		}
		a = merge.Align(c.index(), p, start, h.NewLen(), c.passed, c.Len())
	}
	c.offset = a.Start - p.Start
	var opts hunk.MergeOptions
	if diff3 {
		opts.Style, opts.Wide = hunk.Diff3Style, true
	}
	for _, change := range a.Merge(c.Text, c.fold, p, &opts) {
		m := mergedChange{change.State, change.From + c.growth, hunk.Run{Text: change.Text}.Len()}
		changes, c.edits = append(changes, m), append(c.edits, change.Edit)
		c.passed = change.To
		c.growth += m.Len - (change.To - change.From)
	}
	return changes, exact
}

// present returns the changes of h if the text holds its new side, or nil.
func (c *placer) present(h hunk.Hunk) (changes []mergedChange) {
	p := match.NewPattern(h.Reverse(), c.fold)
	p.Start = h.OldStart
	start, ok := c.find(p, 0)
	if !ok || len(p.Lines) == 0 || start+p.Lead() < c.passed {
		return nil
	}
	for _, b := range p.Blocks {
		changes = append(changes, mergedChange{merge.Present, start + b.From + c.growth, b.To - b.From})
		c.passed = start + b.To
	}
	c.offset = start - p.Start + h.NewLen() - h.OldLen()
	return changes
}
