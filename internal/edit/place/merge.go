package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/myers"
)

// conflictRange returns the lines between lo and hi that stand where the
// pattern's changes would be: those between the nearest context that is there.
func conflictRange(ix *match.Index, p *match.Pattern, start, lo, hi int) (from, to int) {
	clamp := func(line int) int { return min(max(line, lo), hi) }
	base := clamp(start - match.UsualContext)
	region := ix.Hashes[base:clamp(start+len(p.Lines)+maxGap)]
	first, end := p.Lead(), len(p.Lines)-p.Trail()
	from, to = -1, -1
	for _, e := range myers.Diff(p.Hashes, region) {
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

// The lines that mark a conflict.
const (
	markFile   = "<<<<<<< in the file"
	markBefore = "||||||| before the patch"
	markAfter  = "======="
	markEnd    = ">>>>>>> after the patch"
)

func section(marker string, body, eol []byte) []byte {
	if match.Open(body) {
		body = match.Join(body, eol)
	}
	return slices.Concat([]byte(marker), eol, body)
}

// marked returns the part of a conflict that comes from the patch.
func marked(p *match.Pattern, eol []byte) []byte {
	before, after := p.Changed()
	return match.WithEnding(slices.Concat(section(markBefore, before, match.LF), section(markAfter, after, match.LF), section(markEnd, nil, match.LF)), eol)
}

// conflict returns the edit that marks a hunk as a conflict near start, between
// the lines lo and hi.
func conflict(ix *match.Index, p *match.Pattern, start, lo, hi int) match.Edit {
	from, to := conflictRange(ix, p, start, lo, hi)
	eol := ix.EndingAt(from, to)
	if eol == nil {
		eol = match.LF
	}
	return match.Edit{From: from, To: to, Text: append(section(markFile, ix.Lines(from, to), eol), marked(p, eol)...)}
}

// unresolved returns the line of the conflict that an earlier run marked for a
// hunk, or -1. Both sides of the hunk stand in it, and neither is the file's.
func unresolved(ix *match.Index, p *match.Pattern, near int) int {
	for _, eol := range [][]byte{match.LF, match.CRLF} {
		if len(ix.Where(ix.Fold.Hash(section(markEnd, nil, eol)))) == 0 {
			continue
		}
		var hashes []uint64
		for line := range bytes.Lines(marked(p, eol)) {
			hashes = append(hashes, ix.Fold.Hash(line))
		}
		for at := range ix.Occurrences(hashes, near, 0, ix.Len()) {
			return at
		}
	}
	return -1
}
