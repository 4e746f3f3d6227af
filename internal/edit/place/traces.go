package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
)

// fewestTraces is the number of added lines, each unique in the file, that show
// that a hunk has been there.
const fewestTraces = 3

// traces returns the line at which a hunk that fits elsewhere seems to belong,
// though the lines there have been edited so that neither side fits. Else -1.
func (a *attempt) traces(f, b finding) int {
	if f.stated() {
		return -1
	}
	return max(a.tracesInGap(f), a.tracesBeside(f), a.tracesNearer(f, b), a.editedPlace(f, false))
}

// stillThere is traces for a hunk whose new side b was found. Lines that it
// deletes are gone only if the context on both sides of them has come together.
func (a *attempt) stillThere(b finding) bool {
	if b.stated() {
		return false
	}
	from, to := a.gap(b)
	return from < to || a.editedPlace(b, true) >= 0
}

// reach is how far the lines of a pattern's change may stretch once edited.
func (p *pattern) reach() int {
	n := len(p.Lines) - p.Lead() - p.Trail()
	for _, b := range p.Blocks {
		n += bytes.Count(b.Added, match.LF)
	}
	return 2*n + slack
}

// gap returns the lines that part the place of an insertion from the context on
// one side of it. Fuzz hides them where that context starts with a blank line.
func (a *attempt) gap(f finding) (from, to int) {
	p, at := f.p, f.best
	if first := p.Blocks[0]; at.fuzz > 0 && first.From == first.To {
		if n := a.displacement(p, p.Lead()-1, p.Lead(), at.blocks[0]-1, -1); n > 0 {
			return max(at.blocks[0]-n-p.Lead(), 0), at.blocks[0]
		}
	}
	if last := p.Blocks[len(p.Blocks)-1]; at.fuzz > 0 && last.From == last.To {
		if n := a.displacement(p, last.To, p.Trail(), at.end, +1); n > 0 {
			return at.end, min(at.end+n+p.Trail(), a.Len())
		}
	}
	return 0, 0
}

// displacement returns how far outwards the nearest significant one of n context
// lines has moved. They start at line i of the pattern, which is due at a line of
// the text, and go on in steps of +1 or -1.
func (a *attempt) displacement(p *pattern, i, n, line, step int) int {
	for ; n > 0 && !match.Significant(p.Lines[i]); n-- {
		i, line = i+step, line+step
	}
	for d := 0; n > 0 && d <= p.reach(); d++ {
		if a.holds(line+d*step, p.Hashes[i]) {
			return d
		}
	}
	return 0
}

// editedPlace looks for all of a pattern's outer context with other lines in
// between: under the hunk's heading, or with expected also at the expected line.
func (a *attempt) editedPlace(f finding, expected bool) int {
	p := f.p
	lead, trail := p.Hashes[:p.Lead()], p.Hashes[len(p.Lines)-p.Trail():]
	if f.best.headed || len(lead) == 0 || len(trail) == 0 {
		return -1
	}
	tried := 0
	for start := range a.Occurrences(lead, f.near, 0, a.Len()) {
		if tried++; tried > maxSpots {
			break
		}
		if start == f.best.start || (!expected || start != f.near) && !a.under(p.Heading, start) {
			continue
		}
		for end := range a.Occurrences(trail, start, start+len(lead), start+len(lead)+p.reach()) {
			if end != f.best.end {
				return start
			}
		}
	}
	return -1
}

// tracesNearer looks for part of the new side, with its context, nearer to the
// expected line than the place of the old side.
func (a *attempt) tracesNearer(f, b finding) int {
	start, ok := a.ClosestStart(&b.p.Pattern, b.near)
	b.best = &spot{start: start, end: start + len(b.p.Lines) - b.p.Trail()}
	if !ok || f.best.headed || f.overlaps(b) || b.distance(b.best) >= f.distance(f.best) {
		return -1
	}
	added, context := 0, 0
	for i, hash := range b.p.Hashes {
		switch w := a.Weight(&b.p.Pattern, i); {
		case w == 0 || !a.holds(start+i, hash):
		case !b.p.removes(i):
			context++
		case w == 1:
			added++
		}
	}
	if added < fewestTraces || context < 2 {
		return -1
	}
	return max(start, 0)
}

// tracesInGap looks for a line that a hunk inserts in the gap beside its place.
func (a *attempt) tracesInGap(f finding) int {
	from, to := a.gap(f)
	if from == to {
		return -1
	}
	for _, b := range f.p.Blocks {
		for line := range bytes.Lines(b.Added) {
			hash := a.Fold.Hash(line)
			if lines := a.Where(hash); len(lines) == 1 && match.Significant(line) && !slices.Contains(f.p.Hashes, hash) &&
				from <= int(lines[0]) && int(lines[0]) < to {
				return int(lines[0])
			}
		}
	}
	return -1
}

// tracesBeside looks for all the lines that a hunk inserts beside its fuzzy place.
func (a *attempt) tracesBeside(f finding) int {
	b := f.p.Blocks[0]
	if f.best.fuzz == 0 || len(f.p.Blocks) > 1 || b.From < b.To {
		return -1
	}
	added := slices.DeleteFunc(slices.Collect(bytes.Lines(b.Added)), func(line []byte) bool { return !match.Significant(line) })
	reach := f.p.reach()
	at, first, unique := max(f.best.end-reach, 0), -1, 0
	for _, line := range added {
		lines := a.Where(a.Fold.Hash(line))
		i, _ := slices.BinarySearch(lines, int32(at))
		if i == len(lines) || int(lines[i]) > f.best.end+reach {
			return -1
		}
		if at = int(lines[i]) + 1; first < 0 {
			first = at - 1
		}
		if len(lines) == 1 {
			unique++
		}
	}
	if unique < fewestTraces {
		return -1
	}
	return first
}
