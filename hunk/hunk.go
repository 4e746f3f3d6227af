package hunk

import (
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/myers"
)

// An Op says on which sides of a hunk some lines stand.
type Op = myers.Op

// The kinds of line in a hunk.
const (
	Equal  = myers.Equal  // context
	Delete = myers.Delete // removed
	Insert = myers.Insert // added
)

// A Run is one or more consecutive lines with the same Op.
type Run struct {
	Op Op
	// Text holds the lines with their line ends and without diff markers; walk
	// them with [bytes.Lines]. Only the last line of a file can lack its "\n".
	Text []byte
}

// Len returns the number of lines in r.
func (r Run) Len() int { return lines.Count(r.Text) }

// A Hunk is a group of nearby changes with the lines around them.
type Hunk struct {
	// OldStart and NewStart count the lines that precede the hunk on each side.
	OldStart, NewStart int
	// Heading names the function or section that the hunk lies in, if any.
	Heading string
	Runs    []Run
}

// OldLen returns the number of lines that h covers in the old text.
func (h Hunk) OldLen() int { return h.lenWithout(Insert) }

// NewLen returns the number of lines that h covers in the new text.
func (h Hunk) NewLen() int { return h.lenWithout(Delete) }

func (h Hunk) lenWithout(op Op) int {
	n := 0
	for _, r := range h.Runs {
		if r.Op != op {
			n += r.Len()
		}
	}
	return n
}

// Reverse returns the hunk that undoes h. The two share their text.
func (h Hunk) Reverse() Hunk {
	runs := make([]Run, 0, len(h.Runs))
	for rest := h.Runs; len(rest) > 0; {
		n := 0
		for n < len(rest) && rest[n].Op != Equal {
			n++
		}
		if n == 0 {
			runs, rest = append(runs, rest[0]), rest[1:]
			continue
		}
		runs = appendAs(runs, rest[:n], Insert, Delete)
		runs = appendAs(runs, rest[:n], Delete, Insert)
		rest = rest[n:]
	}
	return Hunk{OldStart: h.NewStart, NewStart: h.OldStart, Heading: h.Heading, Runs: runs}
}

// appendAs appends those runs of change whose Op is from, with the Op to.
func appendAs(runs, change []Run, from, to Op) []Run {
	for _, r := range change {
		if r.Op == from {
			runs = append(runs, Run{Op: to, Text: r.Text})
		}
	}
	return runs
}
