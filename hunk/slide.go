package hunk

import (
	"bytes"
	"context"
	"sort"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// A slider moves the blocks of one text. A block can sink a line if its first
// line equals the line after it, and rise likewise. The diff stays as short, but
// may read much better or worse.
type slider struct {
	text  []byte
	equal func(a, b []byte) bool
}

// slide joins the blocks of text that can be joined. It then puts each opposite
// one of the other text's blocks if it can, and else where it scores best. The
// result reuses the memory of blocks, and is cut short if ctx ends.
func slide(ctx context.Context, text []byte, blocks, others []block, opts *Options) []block {
	s := slider{text: text, equal: bytes.Equal}
	if opts.ignoresSpace() {
		s.equal = opts.equalLines()
	}
	joined := blocks[:0]
	for len(blocks) > 0 && ctx.Err() == nil {
		joined, blocks = s.join(joined, blocks)
	}
	for i := 0; i < len(joined) && ctx.Err() == nil; i++ {
		joined[i] = s.place(joined[i], others)
	}
	return joined
}

// join moves the first waiting block up and down as far as it goes, taking in
// each block that it touches. It leaves the block at its lowest, where the next
// one can reach it if it ever can, and appends it to done.
func (s slider) join(done, waiting []block) (_, _ []block) {
	b, waiting := waiting[0], waiting[1:]
	for lines := 0; lines != b.lines; {
		lines = b.lines
		for s.rise(&b) {
			if last := len(done) - 1; last >= 0 && done[last].end == b.start {
				b.start, b.lines, done = done[last].start, b.lines+done[last].lines, done[:last]
			}
		}
		for s.sink(&b) {
			if len(waiting) > 0 && waiting[0].start == b.end {
				b.end, b.lines, waiting = waiting[0].end, b.lines+waiting[0].lines, waiting[1:]
			}
		}
	}
	return append(done, b), waiting
}

// maxPlaces bounds the places that are scored for one block.
const maxPlaces = 128

// place returns b, which is at its lowest, at the best of its places. Of equally
// good ones it takes the lowest.
func (s slider) place(b block, others []block) block {
	above := b
	if !s.rise(&above) {
		return b
	}
	if opposite, ok := s.oppositeOther(b, others); ok {
		return opposite
	}
	judge := scorer{text: s.text, lowest: b}
	best, bestScore := b, judge.score(b)
	// Further up than the block is long, the same lines only come round again.
	for n := min(b.lines+1, maxPlaces); n > 0 && s.rise(&b); n-- {
		if score := judge.score(b); judge.beats(score, bestScore) {
			best, bestScore = b, score
		}
	}
	return best
}

// oppositeOther raises b to face the nearest of the other text's blocks, so
// that the two read as one replacement.
func (s slider) oppositeOther(b block, others []block) (_ block, ok bool) {
	n := sort.Search(len(others), func(i int) bool { return others[i].kept > b.kept })
	if n == 0 {
		return b, false
	}
	for b.kept > others[n-1].kept {
		if !s.rise(&b) {
			return b, false
		}
	}
	return b, true
}

// rise moves b up a line if it can.
func (s slider) rise(b *block) bool {
	if b.start == 0 {
		return false
	}
	start, end := lines.Prev(s.text, b.start), lines.Prev(s.text, b.end)
	if !s.equal(s.text[start:b.start], s.text[end:b.end]) {
		return false
	}
	b.start, b.end, b.kept = start, end, b.kept-1
	return true
}

// sink moves b down a line if it can.
func (s slider) sink(b *block) bool {
	if b.end == len(s.text) {
		return false
	}
	start, end := lines.Next(s.text, b.start), lines.Next(s.text, b.end)
	if !s.equal(s.text[b.start:start], s.text[b.end:end]) {
		return false
	}
	b.start, b.end, b.kept = start, end, b.kept+1
	return true
}
