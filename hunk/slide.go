package hunk

import (
	"bytes"
	"context"
	"sort"
)

// A slider moves the blocks of one text to where they read best. A block can
// move down a line if its first line equals the line after it, and up likewise;
// the number of changed lines stays the same.
type slider struct {
	text  []byte
	equal func(a, b []byte) bool
	// placed holds the blocks before the one in hand, and waiting those after.
	placed, waiting []block
}

// slide joins the blocks of text that can be joined. It then puts each opposite
// one of the other text's blocks if it can, and else where it scores best. The
// result reuses the memory of blocks.
func slide(ctx context.Context, text []byte, blocks, others []block, opts *Options) []block {
	s := slider{text: text, equal: bytes.Equal, placed: blocks[:0], waiting: blocks}
	if opts.ignoresSpace() {
		s.equal = opts.equalLines()
	}
	for len(s.waiting) > 0 && ctx.Err() == nil {
		b := s.waiting[0]
		s.waiting = s.waiting[1:]
		b, room := s.join(b)
		if room > 0 {
			if kept, ok := lastFacing(others, b.kept-room, b.kept); ok {
				b = s.upBy(b, b.kept-kept)
			} else {
				b = s.best(b, room)
			}
		}
		s.placed = append(s.placed, b)
	}
	return s.placed
}

// join moves b up and down as far as it goes, taking in each block it touches.
// It returns b at its lowest, and how many lines it can move up from there.
func (s *slider) join(b block) (joined block, room int) {
	for {
		lines := b.lines
		for s.canRise(b) {
			b = s.upBy(b, 1)
			if last := len(s.placed) - 1; last >= 0 && s.placed[last].end == b.start {
				b.start, b.lines = s.placed[last].start, b.lines+s.placed[last].lines
				s.placed = s.placed[:last]
			}
		}
		top := b.kept
		for s.sink(&b) {
			if len(s.waiting) > 0 && s.waiting[0].start == b.end {
				b.end, b.lines = s.waiting[0].end, b.lines+s.waiting[0].lines
				s.waiting = s.waiting[1:]
			}
		}
		if b.lines == lines {
			return b, b.kept - top
		}
	}
}

func (s *slider) canRise(b block) bool {
	return b.start > 0 &&
		s.equal(s.text[prevLine(s.text, b.start):b.start], s.text[prevLine(s.text, b.end):b.end])
}

// upBy returns b moved up n lines.
func (s *slider) upBy(b block, n int) block {
	b.start, b.end, b.kept = backLines(s.text, b.start, n), backLines(s.text, b.end, n), b.kept-n
	return b
}

// sink moves b down a line if it can.
func (s *slider) sink(b *block) bool {
	if b.end == len(s.text) {
		return false
	}
	start, end := nextLine(s.text, b.start), nextLine(s.text, b.end)
	if !s.equal(s.text[b.start:start], s.text[b.end:end]) {
		return false
	}
	b.start, b.end, b.kept = start, end, b.kept+1
	return true
}

// lastFacing returns the kept of the last block whose kept is from lo to hi.
func lastFacing(blocks []block, lo, hi int) (kept int, ok bool) {
	n := sort.Search(len(blocks), func(i int) bool { return blocks[i].kept > hi })
	if n == 0 || blocks[n-1].kept < lo {
		return 0, false
	}
	return blocks[n-1].kept, true
}

// maxPlaces bounds the places that are scored for one block.
const maxPlaces = 128

// best returns b at the best of its places, which go up room lines from where
// it is. Of equally good places it takes the lowest.
func (s *slider) best(b block, room int) block {
	best, bestScore := b, scorePlace(s.text, b)
	// Further up than the block is long, the same lines only come round again.
	for range min(room, b.lines+1, maxPlaces) {
		b = s.upBy(b, 1)
		if score := scorePlace(s.text, b); score.beats(bestScore) {
			best, bestScore = b, score
		}
	}
	return best
}
