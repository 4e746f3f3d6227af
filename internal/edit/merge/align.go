package merge

import (
	"slices"
	"sort"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/myers"
)

// An Alignment pairs the lines of a pattern with the lines of a text from Start
// to end.
type Alignment struct {
	Start, end int
	at         []int // the line of the text for each line of the pattern, or -1
}

// Straight pairs n lines with those from start on.
func Straight(start, n int) Alignment {
	a := Alignment{start, start + n, make([]int, n)}
	for i := range a.at {
		a.at[i] = start + i
	}
	return a
}

// above returns the line of the text that follows the partner of line i-1, and
// below the partner of line i. Where these are equal, the text is undisturbed.
func (a Alignment) above(i int) int {
	if i == 0 {
		return a.Start
	}
	return a.at[i-1] + 1
}

func (a Alignment) below(i int) int {
	if i == len(a.at) {
		return a.end
	}
	return a.at[i]
}

// region widens the first of blocks until a paired line, or an end of the
// pattern, stands on each side. That may take in more blocks: n in all.
func (a Alignment) region(blocks []match.Block) (from, to, n int) {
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

// Confirms reports whether at least half of the context of p has a partner, and any
// line at all.
func (a Alignment) Confirms(p *match.Pattern) bool {
	paired := func(at []int) (n int) {
		for _, line := range at {
			n += min(line+1, 1)
		}
		return n
	}
	context, found := len(a.at), paired(a.at)
	for _, b := range p.Blocks {
		context, found = context-(b.To-b.From), found-paired(a.at[b.From:b.To])
	}
	return paired(a.at) > 0 && 2*found >= context
}

// LenAfter returns the number of lines that the stretch of the text has once edits are made in it.
func (a Alignment) LenAfter(edits []match.Edit) int {
	n := a.end - a.Start
	for _, e := range edits {
		n += lines.Count(e.Text) - (e.To - e.From)
	}
	return n
}

// Align pairs a pattern with the stretch of the text near start that is most like it,
// between the lines floor and ceiling. newLen is the length that the stretch has if the
// hunk is applied already.
func Align(ix *match.Index, p *match.Pattern, start, newLen, floor, ceiling int) Alignment {
	n := len(p.Lines)
	clamp := func(line int) int { return min(max(line, floor), ceiling) }
	reach := max(n, newLen)
	lo, hi := tightest(p.Hashes, ix.Hashes, clamp(start-reach), clamp(start+n+reach))
	a := Alignment{clamp(start), clamp(start), slices.Repeat([]int{-1}, n)}
	paired := false
	for _, e := range myers.Diff(p.Hashes, ix.Hashes[lo:hi]) {
		if e.Op != myers.Equal {
			continue
		}
		// Lines without a partner at either end stand for as many of the text.
		shift := lo + e.NewStart - e.OldStart
		if !paired {
			a.Start, paired = clamp(shift), true
		}
		a.end = clamp(shift + n)
		for i := e.OldStart; i < e.OldEnd; i++ {
			a.at[i] = i + shift
		}
	}
	// A hunk that was made at an end of the file conflicts with what is there now.
	if paired && p.Start == 0 && p.Lead() < p.Trail() {
		a.Start = clamp(0)
	}
	if paired && p.Trail() < p.Lead() {
		a.end = ceiling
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
