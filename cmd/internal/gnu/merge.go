package gnu

import (
	"bytes"
	"slices"
	"sort"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/myers"
)

type mergeState uint8

const (
	conflict mergeState = iota
	merged
	alreadyMerged
)

// A mergedChange tells what became of one change of a merged hunk.
type mergedChange struct {
	State mergeState
	// Line and Len give the lines that it takes in the result.
	Line, Len int
}

// Merge makes the changes of h as a three-way merge of the text, the old side of
// h and its new side. A change is a conflict if the text differs from the old
// side in it or right beside it. With diff3 a conflict shows the old side too.
// exact says that all of h matched.
func (c *placer) Merge(h hunk.Hunk, diff3 bool) (changes []mergedChange, exact bool) {
	p := match.NewPattern(h, c.fold)
	start, exact := c.find(p, 0)
	var a alignment
	if exact = exact && start+p.Lead() >= c.passed; exact {
		a = straight(min(start, c.Len()), len(p.Lines))
	} else if changes = c.present(h); changes != nil {
		return changes, false
	} else {
		a = c.align(p, h.NewLen())
	}
	c.offset = a.start - p.Start
	for blocks := p.Blocks; len(blocks) > 0; {
		from, to, n := a.region(blocks)
		changes = append(changes, c.mergeRegion(p, a, from, to, blocks[:n], diff3))
		blocks = blocks[n:]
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
		changes = append(changes, mergedChange{alreadyMerged, start + b.From + c.growth, b.To - b.From})
		c.passed = start + b.To
	}
	c.offset = start - p.Start + h.NewLen() - h.OldLen()
	return changes
}

// An alignment pairs the lines of a pattern with the lines of a text from start
// to end.
type alignment struct {
	start, end int
	at         []int // the line of the text for each line of the pattern, or -1
}

func straight(start, n int) alignment {
	a := alignment{start, start + n, make([]int, n)}
	for i := range a.at {
		a.at[i] = start + i
	}
	return a
}

// above returns the line of the text that follows the partner of line i-1, and
// below the partner of line i. Where these are equal, the text is undisturbed.
func (a alignment) above(i int) int {
	if i == 0 {
		return a.start
	}
	return a.at[i-1] + 1
}

func (a alignment) below(i int) int {
	if i == len(a.at) {
		return a.end
	}
	return a.at[i]
}

// region widens the first of blocks until a paired line, or an end of the
// pattern, stands on each side. That may take in more blocks: n in all.
func (a alignment) region(blocks []match.Block) (from, to, n int) {
	from = blocks[0].From
	for from > 0 && a.at[from-1] < 0 {
		from--
	}
	for to = from; n < len(blocks) && (n == 0 || blocks[n].From <= to); n++ {
		to = max(to, blocks[n].To)
		for to < len(a.at) && a.at[to] < 0 {
			to++
		}
	}
	return from, to, n
}

// align pairs a pattern with the stretch of the text that is most like it.
// newLen is the length that the stretch has if the hunk is applied already.
func (c *placer) align(p *match.Pattern, newLen int) alignment {
	ix, n := c.index(), len(p.Lines)
	clamp := func(line int) int { return min(max(line, c.passed), c.Len()) }
	start, found := ix.ClosestStart(p, p.Start+c.offset)
	if !found || start+n <= c.passed {
		start = p.Start + c.offset
	}
	reach := max(n, newLen)
	lo, hi := tightest(p.Hashes, ix.Hashes, clamp(start-reach), clamp(start+n+reach))
	a := alignment{clamp(start), clamp(start), slices.Repeat([]int{-1}, n)}
	paired := false
	for _, e := range myers.Diff(p.Hashes, ix.Hashes[lo:hi]) {
		if e.Op != myers.Equal {
			continue
		}
		// Lines without a partner at either end stand for as many of the text.
		shift := lo + e.NewStart - e.OldStart
		if !paired {
			a.start, paired = clamp(shift), true
		}
		a.end = clamp(shift + n)
		for i := e.OldStart; i < e.OldEnd; i++ {
			a.at[i] = i + shift
		}
	}
	// A hunk that was made at an end of the file conflicts with what is there now.
	if paired && p.Start == 0 && p.Lead() < p.Trail() {
		a.start = clamp(0)
	}
	if paired && p.Trail() < p.Lead() {
		a.end = c.Len()
	}
	return a
}

// tightest narrows text[lo:hi] as far as it can without losing a line that it
// shares with want, so that a common line does not find a distant partner.
func tightest(want, text []uint64, lo, hi int) (int, int) {
	shared := func(lo, hi int) (n int) {
		for _, e := range myers.Diff(want, text[lo:hi]) {
			if e.Op == myers.Equal {
				n += e.OldEnd - e.OldStart
			}
		}
		return n
	}
	most := shared(lo, hi)
	lo += sort.Search(hi-lo, func(i int) bool { return shared(lo+i+1, hi) < most })
	hi -= sort.Search(hi-lo, func(i int) bool { return shared(lo, hi-i-1) < most })
	return lo, hi
}

// mergeRegion merges the lines of p from one to another, which hold blocks.
func (c *placer) mergeRegion(p *match.Pattern, a alignment, from, to int, blocks []match.Block, diff3 bool) mergedChange {
	base := p.Lines[from:to]
	var theirs [][]byte
	at := from
	for _, b := range blocks {
		theirs = slices.AppendSeq(append(theirs, p.Lines[at:b.From]...), bytes.Lines(b.Added))
		at = b.To
	}
	theirs = append(theirs, p.Lines[at:to]...)
	start, end := a.above(from), a.below(to)
	ours := slices.Collect(bytes.Lines(c.Lines(start, end)))

	switch {
	case slices.EqualFunc(ours, base, c.fold.Equal):
		return c.replace(merged, start, end, slices.Concat(theirs...))
	case slices.EqualFunc(ours, theirs, c.fold.Equal):
		return c.replace(alreadyMerged, start, end, c.Lines(start, end))
	}
	middle := []byte("=======\n")
	if diff3 {
		middle = marked("|||||||", slices.Concat(base...), "=======")
	} else {
		for start < end && len(theirs) > 0 && c.fold.Equal(c.Line(start), theirs[0]) {
			start, theirs = start+1, theirs[1:]
		}
		for start < end && len(theirs) > 0 && c.fold.Equal(c.Line(end-1), theirs[len(theirs)-1]) {
			end, theirs = end-1, theirs[:len(theirs)-1]
		}
	}
	body := slices.Concat(match.Closed(c.Lines(start, end), match.LF), middle, slices.Concat(theirs...))
	return c.replace(conflict, start, end, marked("<<<<<<<", body, ">>>>>>>"))
}

func (c *placer) replace(state mergeState, from, to int, text []byte) mergedChange {
	m := mergedChange{state, from + c.growth, hunk.Run{Text: text}.Len()}
	c.edits = append(c.edits, match.Edit{From: from, To: to, Text: text})
	c.passed = to
	c.growth += m.Len - (to - from)
	return m
}
