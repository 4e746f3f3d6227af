package merge

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/engine/marker"
)

// A State is what became of one change of a hunk.
type State uint8

// The states.
const (
	Conflict State = iota
	Merged
	Present
)

// A Change is one change of a hunk, as an edit of the text.
type Change struct {
	State State
	match.Edit
}

// Merge makes the changes of p as a three-way merge of the text, the old side of p and
// its new side. A change is a conflict if the text differs from the old side in it or
// right beside it.
func (a Alignment) Merge(t *match.Text, fold match.Fold, p *match.Pattern, opts *hunk.MergeOptions) (changes []Change) {
	same := func(x, y []byte) bool {
		return slices.EqualFunc(slices.Collect(bytes.Lines(x)), slices.Collect(bytes.Lines(y)), fold.Equal)
	}
	for blocks := p.Blocks; len(blocks) > 0; {
		from, to, n := a.region(blocks)
		base, theirs := sides(p, from, to, blocks[:n])
		start, end := a.above(from), a.below(to)
		if eol := t.EndingAt(start, end); eol != nil && fold&match.FoldCR != 0 {
			base, theirs = match.WithEnding(base, eol), match.WithEnding(theirs, eol)
		}
		switch ours := t.Lines(start, end); {
		case same(ours, base):
			changes = append(changes, Change{Merged, match.Edit{From: start, To: end, Text: theirs}})
		case same(ours, theirs):
			changes = append(changes, Change{Present, match.Edit{From: start, To: end, Text: ours}})
		default:
			changes = append(changes, mergeLines(base, ours, theirs, start, opts)...)
		}
		blocks = blocks[n:]
	}
	return changes
}

// mergeLines returns what theirs does to ours, which starts at a line of the text.
func mergeLines(base, ours, theirs []byte, start int, opts *hunk.MergeOptions) (changes []Change) {
	merged, err := hunk.Merge(context.Background(), base, ours, theirs, opts)
	if err != nil { // too large to compare, so all of it conflicts
		format := marker.Format{OursLabel: opts.OursLabel, BaseLabel: opts.BaseLabel, TheirsLabel: opts.TheirsLabel, ShowBase: opts.Style == hunk.Diff3Style}
		return []Change{{Conflict, match.Edit{From: start, To: start + lines.Count(ours), Text: format.Conflict(ours, base, theirs, "\n")}}}
	}
	add := func(state State, c hunk.Chunk) {
		from := start + c.Ours.Start
		changes = append(changes, Change{state, match.Edit{From: from, To: from + lines.Count(c.Ours.Text), Text: c.Merged.Text}})
	}
	for _, c := range merged.Conflicts {
		add(Conflict, c)
	}
	for _, c := range merged.Clean {
		if !bytes.Equal(c.Merged.Text, c.Ours.Text) {
			add(Merged, c)
		} else if !bytes.Equal(c.Theirs.Text, c.Base.Text) {
			add(Present, c)
		}
	}
	slices.SortFunc(changes, func(a, b Change) int { return cmp.Compare(a.From, b.From) })
	return changes
}

// sides returns the lines of p from one to another, before and after its blocks there.
func sides(p *match.Pattern, from, to int, blocks []match.Block) (old, new []byte) {
	old = slices.Concat(p.Lines[from:to]...)
	for _, b := range blocks {
		new, from = append(append(new, slices.Concat(p.Lines[from:b.From]...)...), b.Added...), b.To
	}
	return old, append(new, slices.Concat(p.Lines[from:to]...)...)
}

// Doubtful returns the edit that marks all that p changes as one conflict, with the
// labels of applypatch. It is for a hunk whose very place is in doubt.
func (a Alignment) Doubtful(t *match.Text, p *match.Pattern) match.Edit {
	first, end := p.Lead(), len(p.Lines)-p.Trail()
	from, to, _ := a.region([]match.Block{{From: first, To: end}})
	// Context without a partner is taken to stand for as many lines of the text.
	last := a.below(to)
	start := min(a.above(from)+first-from, last)
	last = max(last-(to-end), start)
	eol := t.EndingAt(start, last)
	if eol == nil {
		eol = match.LF
	}
	before, after := p.Changed()
	format := marker.Format{OursLabel: oursLabel, BaseLabel: baseLabel, TheirsLabel: theirsLabel, ShowBase: true}
	text := format.Conflict(t.Lines(start, last), match.WithEnding(before, eol), match.WithEnding(after, eol), string(eol))
	return match.Edit{From: start, To: last, Text: text}
}
