package place

import (
	"bytes"
	"slices"
	"sort"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/myers"
)

// A Merged tells what became of one change of a merged hunk.
type Merged struct {
	State State // Fits, Present, or Missing for a conflict
	// Line and Len give the lines that it takes in the result.
	Line, Len int
}

// Merge makes the changes of h as a three-way merge of the text, the old side of
// h and its new side. A change is a conflict if the text differs from the old
// side in it or right beside it. With diff3 a conflict shows the old side too.
// exact says that all of h matched.
func (c *Classic) Merge(h hunk.Hunk, diff3 bool) (changes []Merged, exact bool) {
	p := newPattern(h, c.fold)
	start, exact := c.find(p, 0)
	var a alignment
	if exact = exact && start+p.lead() >= c.passed; exact {
		a = straight(min(start, c.len()), len(p.lines))
	} else if changes = c.present(h); changes != nil {
		return changes, false
	} else {
		a = c.align(p, h.NewLen())
	}
	c.offset = a.start - p.start
	for blocks := p.blocks; len(blocks) > 0; {
		from, to, n := a.region(blocks)
		changes = append(changes, c.mergeRegion(p, a, from, to, blocks[:n], diff3))
		blocks = blocks[n:]
	}
	return changes, exact
}

// present returns the changes of h if the text holds its new side, or nil.
func (c *Classic) present(h hunk.Hunk) (changes []Merged) {
	p := newPattern(h.Reverse(), c.fold)
	p.start = h.OldStart
	start, ok := c.find(p, 0)
	if !ok || len(p.lines) == 0 || start+p.lead() < c.passed {
		return nil
	}
	for _, b := range p.blocks {
		changes = append(changes, Merged{Present, start + b.from + c.growth, b.to - b.from})
		c.passed = start + b.to
	}
	c.offset = start - p.start + h.NewLen() - h.OldLen()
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
func (a alignment) region(blocks []block) (from, to, n int) {
	from = blocks[0].from
	for from > 0 && a.at[from-1] < 0 {
		from--
	}
	for to = from; n < len(blocks) && (n == 0 || blocks[n].from <= to); n++ {
		to = max(to, blocks[n].to)
		for to < len(a.at) && a.at[to] < 0 {
			to++
		}
	}
	return from, to, n
}

// align pairs a pattern with the stretch of the text that is most like it.
// newLen is the length that the stretch has if the hunk is applied already.
func (c *Classic) align(p *pattern, newLen int) alignment {
	ix, n := c.index(), len(p.lines)
	clamp := func(line int) int { return min(max(line, c.passed), c.len()) }
	start, found := ix.closestStart(p, p.start+c.offset)
	if !found || start+n <= c.passed {
		start = p.start + c.offset
	}
	reach := max(n, newLen)
	lo, hi := tightest(p.hashes, ix.hashes, clamp(start-reach), clamp(start+n+reach))
	a := alignment{clamp(start), clamp(start), slices.Repeat([]int{-1}, n)}
	paired := false
	for _, e := range myers.Diff(p.hashes, ix.hashes[lo:hi]) {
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
	if paired && p.start == 0 && p.lead() < p.trail() {
		a.start = clamp(0)
	}
	if paired && p.trail() < p.lead() {
		a.end = c.len()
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
func (c *Classic) mergeRegion(p *pattern, a alignment, from, to int, blocks []block, diff3 bool) Merged {
	base := p.lines[from:to]
	var theirs [][]byte
	at := from
	for _, b := range blocks {
		theirs = slices.AppendSeq(append(theirs, p.lines[at:b.from]...), bytes.Lines(b.added))
		at = b.to
	}
	theirs = append(theirs, p.lines[at:to]...)
	start, end := a.above(from), a.below(to)
	ours := slices.Collect(bytes.Lines(c.lines(start, end)))

	switch {
	case slices.EqualFunc(ours, base, c.fold.equal):
		return c.replace(Fits, start, end, slices.Concat(theirs...))
	case slices.EqualFunc(ours, theirs, c.fold.equal):
		return c.replace(Present, start, end, c.lines(start, end))
	}
	middle := []byte("=======\n")
	if diff3 {
		middle = marked("|||||||", slices.Concat(base...), "=======")
	} else {
		for start < end && len(theirs) > 0 && c.fold.equal(c.line(start), theirs[0]) {
			start, theirs = start+1, theirs[1:]
		}
		for start < end && len(theirs) > 0 && c.fold.equal(c.line(end-1), theirs[len(theirs)-1]) {
			end, theirs = end-1, theirs[:len(theirs)-1]
		}
	}
	body := slices.Concat(closed(c.lines(start, end)), middle, slices.Concat(theirs...))
	return c.replace(Missing, start, end, marked("<<<<<<<", body, ">>>>>>>"))
}

func (c *Classic) replace(state State, from, to int, text []byte) Merged {
	m := Merged{state, from + c.growth, hunk.Run{Text: text}.Len()}
	c.edits = append(c.edits, edit{from: from, to: to, text: text})
	c.passed = to
	c.growth += m.Len - (to - from)
	return m
}
