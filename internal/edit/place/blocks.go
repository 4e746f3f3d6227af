package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
)

// maxSpread is the number of lines by which the gap between two blocks of one
// hunk may have grown or shrunk.
const maxSpread = 32

// part returns block k of the pattern as a pattern of its own, with the context
// on both sides of it.
func (p *pattern) part(k int) *pattern {
	b, last := p.Blocks[k], len(p.Blocks)-1
	from, to := 0, len(p.Lines)
	part := &pattern{match.Pattern{Heading: p.Heading}}
	if k == 0 {
		part.ShortLead = p.ShortLead
	} else {
		from = max(p.Blocks[k-1].To, b.From-match.UsualContext)
	}
	if k == last {
		part.ShortTrail, part.OldOpen, part.NewOpen = p.ShortTrail, p.OldOpen, p.NewOpen
	} else {
		to = min(p.Blocks[k+1].From, b.To+match.UsualContext)
	}
	part.Start, part.Lines, part.Hashes = p.Start+from, p.Lines[from:to], p.Hashes[from:to]
	part.Blocks = []match.Block{{From: b.From - from, To: b.To - from, Added: b.Added}}
	return part
}

// blockByBlock places a hunk whose inner context has changed. The block that is
// surest of its place goes first, and the others have to follow close by.
func (s *search) blockByBlock() *spot {
	n := len(s.p.Blocks)
	if n < 2 {
		return nil
	}
	parts, placed := make([]*pattern, n), make([]*spot, n)
	anchor := -1
	for k := range parts {
		parts[k] = s.p.part(k)
		placed[k] = s.findPart(parts[k], window{s.near + parts[k].Start - s.p.Start, s.lo, s.hi})
		if placed[k] != nil && (anchor < 0 || placed[k].support() > placed[anchor].support()) {
			anchor = k
		}
	}
	if anchor < 0 || placed[anchor].support() < minSupport {
		return nil
	}
	for _, step := range []int{-1, +1} {
		for k := anchor + step; 0 <= k && k < n; k += step {
			by, part := placed[k-step], parts[k]
			w := window{near: by.start + part.Start - parts[k-step].Start}
			w.lo = max(s.lo, w.near+part.Lead()-maxSpread)
			w.hi = min(s.hi, w.near+part.Blocks[0].To+maxSpread)
			if step > 0 {
				w.lo = max(w.lo, by.end+1)
			} else {
				w.hi = min(w.hi, by.blocks[0]-1)
			}
			if placed[k] = s.findPart(part, w); placed[k] == nil {
				return nil
			}
		}
	}
	return s.joinParts(placed)
}

// findPart returns the one best place for a block, or nil. The lines next to
// the block have to match, however short its context is.
func (s *search) findPart(part *pattern, w window) *spot {
	sub := search{s.index, part, s.opts, w}
	spots := slices.DeleteFunc(sub.spots(s.opts.Fuzz), func(at *spot) bool {
		b := part.Blocks[0]
		return at.support() == 0 ||
			b.From > 0 && !s.holds(at.start+b.From-1, part.Hashes[b.From-1]) ||
			b.To < len(part.Lines) && !s.holds(at.end, part.Hashes[b.To])
	})
	for _, at := range spots {
		at.headed = false // the heading is that of the first block only
	}
	f := finding{p: part, near: w.near}
	if f.choose(spots); !f.placed() || s.alreadyHolds(part, f.best) {
		return nil
	}
	return f.best
}

// alreadyHolds reports whether the lines that a block inserts stand at its place.
func (s *search) alreadyHolds(part *pattern, at *spot) bool {
	b := part.Blocks[0]
	if b.From < b.To || at.fuzz == 0 {
		return false
	}
	var added []uint64
	for line := range bytes.Lines(b.Added) {
		added = append(added, s.Fold.Hash(line))
	}
	n := len(added)
	return slices.Equal(added, s.Hashes[at.end:min(at.end+n, s.Len())]) ||
		slices.Equal(added, s.Hashes[max(at.end-n, 0):at.end])
}

// joinParts makes one spot of those of the blocks.
func (s *search) joinParts(parts []*spot) *spot {
	first, last := parts[0], parts[len(parts)-1]
	at := &spot{start: first.start, end: last.end, fuzz: 1, split: true}
	for _, part := range parts {
		at.blocks = append(at.blocks, part.blocks[0])
		at.fuzz = max(at.fuzz, part.fuzz)
	}
	// Neighbouring parts share their context, so it is weighed afresh.
	present := map[uint64]bool{}
	for _, hash := range s.Hashes[max(at.start, 0):min(at.end+s.p.Trail(), s.Len())] {
		present[hash] = true
	}
	for i, hash := range s.p.Hashes {
		switch w := s.Weight(&s.p.Pattern, i); {
		case s.p.removes(i):
			at.removed += w
		case present[hash]:
			at.context += w
		case w > 0:
			at.missed++
		}
	}
	at.headed = s.under(s.p.Heading, at.start)
	return at
}
