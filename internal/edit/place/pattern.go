package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
)

// usualContext is the context that diff gives a hunk. An end with less than
// that, and less than the other end, was cut short by the end of the file.
const usualContext = 3

// A block is one change within a hunk.
type block struct {
	from, to int // the lines of the pattern that it removes
	added    []byte
}

// A pattern is a hunk as something to search for.
type pattern struct {
	start   int // where the hunk says that it begins
	heading []byte
	lines   [][]byte // the old side
	hashes  []uint64
	blocks  []block
	// shortLead and shortTrail count the context lines that each end lacks.
	shortLead, shortTrail int
	// oldOpen and newOpen say that a side ends without a newline.
	oldOpen, newOpen bool
}

func newPattern(h hunk.Hunk, f fold) *pattern {
	p := &pattern{start: h.OldStart, heading: bytes.TrimSpace([]byte(h.Heading))}
	p.lines = make([][]byte, 0, h.OldLen())
	changing := false
	for _, r := range h.Runs {
		if r.Op != hunk.Equal && !changing {
			p.blocks = append(p.blocks, block{from: len(p.lines), to: len(p.lines)})
		}
		changing = r.Op != hunk.Equal
		if r.Op != hunk.Insert {
			p.lines = slices.AppendSeq(p.lines, bytes.Lines(r.Text))
			p.oldOpen = open(r.Text)
		}
		if r.Op != hunk.Delete {
			p.newOpen = open(r.Text)
		}
		if changing {
			b := &p.blocks[len(p.blocks)-1]
			b.to = len(p.lines)
			if r.Op == hunk.Insert {
				b.added = join(b.added, r.Text)
			}
		}
	}
	if len(p.blocks) == 0 { // context alone: a change of nothing at its end
		p.blocks = []block{{from: len(p.lines), to: len(p.lines)}}
	} else {
		p.shortLead, p.shortTrail = shortfall(h)
	}
	p.hashes = make([]uint64, len(p.lines))
	for i, line := range p.lines {
		p.hashes[i] = f.hash(line)
	}
	return p
}

// join returns a followed by b, and copies only if it has to.
func join(a, b []byte) []byte {
	if len(a) == 0 {
		return b
	}
	return append(slices.Clip(a), b...)
}

// shortfall returns how many context lines the start and the end of a hunk lack.
func shortfall(h hunk.Hunk) (lead, trail int) {
	context := func(r hunk.Run) int {
		if r.Op != hunk.Equal {
			return 0
		}
		return min(r.Len(), usualContext)
	}
	if len(h.Runs) == 0 {
		return 0, 0
	}
	before, after := context(h.Runs[0]), context(h.Runs[len(h.Runs)-1])
	if h.OldStart == 0 {
		lead = max(after-before, 0)
	}
	return lead, max(before-after, 0)
}

// lead and trail return the number of context lines at each end.
func (p *pattern) lead() int  { return p.blocks[0].from }
func (p *pattern) trail() int { return len(p.lines) - p.blocks[len(p.blocks)-1].to }

// changeEnd returns the line after the last change, as the hunk states it.
func (p *pattern) changeEnd() int { return p.start + len(p.lines) - p.trail() }

// core returns the range of lines that has to match whatever the fuzz does.
func (p *pattern) core(fuzz int) (from, to int) {
	loose := func(context, short int) int { return min(max(fuzz-short, 0), context) }
	return loose(p.lead(), p.shortLead), len(p.lines) - loose(p.trail(), p.shortTrail)
}

// removes reports whether the hunk takes out line i of the pattern.
func (p *pattern) removes(i int) bool {
	k, _ := slices.BinarySearchFunc(p.blocks, i+1, func(b block, end int) int { return b.to - end })
	return k < len(p.blocks) && p.blocks[k].from <= i
}
