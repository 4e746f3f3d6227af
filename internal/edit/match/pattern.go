package match

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
)

// UsualContext is the context that diff gives a hunk. An end with less than
// that, and less than the other end, was cut short by the end of the file.
const UsualContext = 3

// A Block is one change within a hunk.
type Block struct {
	From, To int // the lines of the pattern that it removes
	Added    []byte
}

// A Pattern is a hunk as something to search for.
type Pattern struct {
	Start   int // where the hunk says that it begins
	Heading []byte
	Lines   [][]byte // the old side
	Hashes  []uint64
	Blocks  []Block
	// shortLead and shortTrail count the context lines that each end lacks.
	ShortLead, ShortTrail int
	// oldOpen and newOpen say that a side ends without a newline.
	OldOpen, NewOpen bool
}

// NewPattern returns the old side of h, with its lines hashed as f compares them.
func NewPattern(h hunk.Hunk, f Fold) *Pattern {
	p := &Pattern{Start: h.OldStart, Heading: bytes.TrimSpace([]byte(h.Heading))}
	p.Lines = make([][]byte, 0, h.OldLen())
	changing := false
	for _, r := range h.Runs {
		if r.Op != hunk.Equal && !changing {
			p.Blocks = append(p.Blocks, Block{From: len(p.Lines), To: len(p.Lines)})
		}
		changing = r.Op != hunk.Equal
		if r.Op != hunk.Insert {
			p.Lines = slices.AppendSeq(p.Lines, bytes.Lines(r.Text))
			p.OldOpen = Open(r.Text)
		}
		if r.Op != hunk.Delete {
			p.NewOpen = Open(r.Text)
		}
		if changing {
			b := &p.Blocks[len(p.Blocks)-1]
			b.To = len(p.Lines)
			if r.Op == hunk.Insert {
				b.Added = Join(b.Added, r.Text)
			}
		}
	}
	if len(p.Blocks) == 0 { // context alone: a change of nothing at its end
		p.Blocks = []Block{{From: len(p.Lines), To: len(p.Lines)}}
	} else {
		p.ShortLead, p.ShortTrail = Shortfall(h)
	}
	p.Hashes = make([]uint64, len(p.Lines))
	for i, line := range p.Lines {
		p.Hashes[i] = f.Hash(line)
	}
	return p
}

// Join returns a followed by b, and copies only if it has to.
func Join(a, b []byte) []byte {
	if len(a) == 0 {
		return b
	}
	return append(slices.Clip(a), b...)
}

// Shortfall returns how many context lines the start and the end of a hunk lack.
func Shortfall(h hunk.Hunk) (lead, trail int) {
	context := func(r hunk.Run) int {
		if r.Op != hunk.Equal {
			return 0
		}
		return min(r.Len(), UsualContext)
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

// Lead returns the number of context lines before the first change.
func (p *Pattern) Lead() int { return p.Blocks[0].From }

// Trail returns the number of context lines after the last change.
func (p *Pattern) Trail() int { return len(p.Lines) - p.Blocks[len(p.Blocks)-1].To }

// Changed returns the old and the new side of a pattern without outer context.
func (p *Pattern) Changed() (before, after []byte) {
	at := p.Lead()
	for _, b := range p.Blocks {
		after = append(append(after, slices.Concat(p.Lines[at:b.From]...)...), b.Added...)
		at = b.To
	}
	return slices.Concat(p.Lines[p.Lead():at]...), after
}
