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

// conflict returns the edit that marks a hunk as a conflict near start, between
// the lines lo and hi. If an earlier run has marked it, there is no edit.
func (ix *index) conflict(p *pattern, start, lo, hi int) (e edit, needed bool) {
	from, to := ix.conflictRange(p, start, lo, hi)
	eol := ix.endingAt(from, to)
	if eol == nil {
		eol = lf
	}
	section := func(marker string, body []byte) []byte {
		if open(body) {
			body = join(body, eol)
		}
		return slices.Concat([]byte(marker), eol, body)
	}
	before, after := p.changed()
	theirs := slices.Concat(
		section("||||||| before the patch", WithEnding(before, eol)),
		section("=======", WithEnding(after, eol)),
		section(">>>>>>> after the patch", nil))
	var hashes []uint64
	for line := range bytes.Lines(theirs) {
		hashes = append(hashes, ix.fold.hash(line))
	}
	for at := range ix.occurrences(hashes, from, 0, ix.len()) {
		return edit{from: at}, false
	}
	return edit{from, to, append(section("<<<<<<< in the file", ix.lines(from, to)), theirs...), true}, true
}
