package place

import (
	"bytes"
	"slices"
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
	n := len(p.lines) - p.lead() - p.trail()
	for _, b := range p.blocks {
		n += bytes.Count(b.added, lf)
	}
	return 2*n + slack
}

// gap returns the lines that part the place of an insertion from the context on
// one side of it. Fuzz hides them where that context starts with a blank line.
func (a *attempt) gap(f finding) (from, to int) {
	p, at := f.p, f.best
	if first := p.blocks[0]; at.fuzz > 0 && first.from == first.to {
		if n := a.displacement(p, p.lead()-1, p.lead(), at.blocks[0]-1, -1); n > 0 {
			return max(at.blocks[0]-n-p.lead(), 0), at.blocks[0]
		}
	}
	if last := p.blocks[len(p.blocks)-1]; at.fuzz > 0 && last.from == last.to {
		if n := a.displacement(p, last.to, p.trail(), at.end, +1); n > 0 {
			return at.end, min(at.end+n+p.trail(), a.len())
		}
	}
	return 0, 0
}

// displacement returns how far outwards the nearest significant one of n context
// lines has moved. They start at line i of the pattern, which is due at a line of
// the text, and go on in steps of +1 or -1.
func (a *attempt) displacement(p *pattern, i, n, line, step int) int {
	for ; n > 0 && !significant(p.lines[i]); n-- {
		i, line = i+step, line+step
	}
	for d := 0; n > 0 && d <= p.reach(); d++ {
		if a.holds(line+d*step, p.hashes[i]) {
			return d
		}
	}
	return 0
}

// editedPlace looks for all of a pattern's outer context with other lines in
// between: under the hunk's heading, or with expected also at the expected line.
func (a *attempt) editedPlace(f finding, expected bool) int {
	p := f.p
	lead, trail := p.hashes[:p.lead()], p.hashes[len(p.lines)-p.trail():]
	if f.best.headed || len(lead) == 0 || len(trail) == 0 {
		return -1
	}
	tried := 0
	for start := range a.occurrences(lead, f.near, 0, a.len()) {
		if tried++; tried > maxSpots {
			break
		}
		if start == f.best.start || (!expected || start != f.near) && !a.under(p.heading, start) {
			continue
		}
		for end := range a.occurrences(trail, start, start+len(lead), start+len(lead)+p.reach()) {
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
	start, ok := a.closestStart(b.p, b.near)
	b.best = &spot{start: start, end: start + len(b.p.lines) - b.p.trail()}
	if !ok || f.best.headed || f.overlaps(b) || b.distance(b.best) >= f.distance(f.best) {
		return -1
	}
	added, context := 0, 0
	for i, hash := range b.p.hashes {
		switch w := a.weight(b.p, i); {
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
	for _, b := range f.p.blocks {
		for line := range bytes.Lines(b.added) {
			hash := a.fold.hash(line)
			if lines := a.where(hash); len(lines) == 1 && significant(line) && !slices.Contains(f.p.hashes, hash) &&
				from <= int(lines[0]) && int(lines[0]) < to {
				return int(lines[0])
			}
		}
	}
	return -1
}

// tracesBeside looks for all the lines that a hunk inserts beside its fuzzy place.
func (a *attempt) tracesBeside(f finding) int {
	b := f.p.blocks[0]
	if f.best.fuzz == 0 || len(f.p.blocks) > 1 || b.from < b.to {
		return -1
	}
	added := slices.DeleteFunc(slices.Collect(bytes.Lines(b.added)), func(line []byte) bool { return !significant(line) })
	reach := f.p.reach()
	at, first, unique := max(f.best.end-reach, 0), -1, 0
	for _, line := range added {
		lines := a.where(a.fold.hash(line))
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
