package place

import (
	"bytes"
	"slices"
)

// fewestTraces is the number of added lines, each unique in the file, that show
// that a hunk has been there.
const fewestTraces = 3

// traces returns the line at which hunk i seems to have been applied and then
// edited, so that its new side no longer fits, or else -1.
func (a *attempt) traces(i int) int {
	f := a.forward[i]
	if f.stated() {
		return -1
	}
	return max(a.tracesBeside(f), a.tracesNearer(f, a.backward[i]))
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

// tracesBeside looks for all the lines that a hunk inserts beside its fuzzy place.
func (a *attempt) tracesBeside(f finding) int {
	b := f.p.blocks[0]
	if f.best.fuzz == 0 || len(f.p.blocks) > 1 || b.from < b.to {
		return -1
	}
	added := slices.DeleteFunc(slices.Collect(bytes.Lines(b.added)), func(line []byte) bool { return !significant(line) })
	reach := 2*bytes.Count(b.added, lf) + slack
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
