package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/myers"
)

// conflictRange returns the lines between lo and hi that stand where the
// pattern's changes would be: those between the nearest context that is there.
func (ix *index) conflictRange(p *pattern, start, lo, hi int) (from, to int) {
	clamp := func(line int) int { return min(max(line, lo), hi) }
	base := clamp(start - slack)
	region := ix.hashes[base:clamp(start+len(p.lines)+maxSpread)]
	first, end := p.lead(), len(p.lines)-p.trail()
	from, to = -1, -1
	for _, e := range myers.Diff(p.hashes, region) {
		if e.Op != myers.Equal {
			continue
		}
		shift := base + e.NewStart - e.OldStart
		if e.OldStart < first {
			from = min(e.OldEnd, first) + shift
		}
		if e.OldEnd > end && to < 0 {
			to = max(e.OldStart, end) + shift
		}
	}
	if from < 0 {
		from = clamp(start + first)
		if to >= 0 {
			from = min(from, to)
		}
	}
	if to < 0 {
		to = clamp(from + end - first)
	}
	return from, to
}

// changed returns the old and the new side of a pattern without outer context.
func (p *pattern) changed() (before, after []byte) {
	at := p.lead()
	for _, b := range p.blocks {
		after = append(append(after, slices.Concat(p.lines[at:b.from]...)...), b.added...)
		at = b.to
	}
	return slices.Concat(p.lines[p.lead():at]...), after
}

// The lines that mark a conflict.
const (
	markFile   = "<<<<<<< in the file"
	markBefore = "||||||| before the patch"
	markAfter  = "======="
	markEnd    = ">>>>>>> after the patch"
)

func section(marker string, body, eol []byte) []byte {
	if open(body) {
		body = join(body, eol)
	}
	return slices.Concat([]byte(marker), eol, body)
}

// marked returns the part of a conflict that comes from the patch.
func (p *pattern) marked(eol []byte) []byte {
	before, after := p.changed()
	return WithEnding(slices.Concat(section(markBefore, before, lf), section(markAfter, after, lf), section(markEnd, nil, lf)), eol)
}

// conflict returns the edit that marks a hunk as a conflict near start, between
// the lines lo and hi.
func (ix *index) conflict(p *pattern, start, lo, hi int) edit {
	from, to := ix.conflictRange(p, start, lo, hi)
	eol := ix.endingAt(from, to)
	if eol == nil {
		eol = lf
	}
	return edit{from, to, append(section(markFile, ix.lines(from, to), eol), p.marked(eol)...), true}
}

// unresolved returns the line of the conflict that an earlier run marked for a
// hunk, or -1. Both sides of the hunk stand in it, and neither is the file's.
func (ix *index) unresolved(f finding) int {
	for _, eol := range [][]byte{lf, crlf} {
		if len(ix.where(ix.fold.hash(section(markEnd, nil, eol)))) == 0 {
			continue
		}
		var hashes []uint64
		for line := range bytes.Lines(f.p.marked(eol)) {
			hashes = append(hashes, ix.fold.hash(line))
		}
		for at := range ix.occurrences(hashes, f.near, 0, ix.len()) {
			return at
		}
	}
	return -1
}
