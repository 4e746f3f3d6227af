package hunk

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// A block meets the unchanged text at two seams. People want it to open what it
// closes. They put the seams between paragraphs, as far out in the nesting as they
// can, and not just before the line that closes something. The costs say how much
// each of these counts. No file is known by its name or its language.
const (
	// unopenedCost is for each thing that a block closes before it opens its like,
	// as "#endif, #if B" does. It outweighs the blank lines of both seams.
	unopenedCost = 24
	// continuedCost is for a seam between two lines that belong together.
	continuedCost = 7
	// tightCost is for a seam with no blank line on either side.
	tightCost = 8
	// closingCost is for a seam before a line that steps out, such as "}".
	closingCost = 3
	// deeperCost is for a place that is indented further than its rival. It does
	// not grow with the difference, since the width of a level is a matter of
	// taste. It outweighs what one seam can cost, but not two.
	deeperCost = 12
)

// These bound what is read around a seam.
const (
	maxBlanks = 16
	maxIndent = 256
)

const tabWidth = 8

// maxBalanced is the size of the largest block that is read for its balance.
const maxBalanced = 64 << 10

// A score rates one place for a block.
type score struct {
	depth int // the indentation of the text after each seam, summed
	cost  int
	// unopened is how many more things the block closes without having opened
	// them than it does at its lowest place.
	unopened nesting
}

// A scorer rates the places of one block, from the lowest upwards.
//
// The block has the same lines at each place, in another order. So only the lines
// that it moves over need to be read: rising over a "}" puts one more "}" first,
// and rising over a "{" one fewer.
type scorer struct {
	text   []byte
	lowest block
	risen  int      // the bytes that it has moved over
	passed nesting  // what those open and close
	whole  *nesting // what the block opens and closes, once that is needed
}

func (s *scorer) score(b block) score {
	s.passed.add(s.text[b.start : s.lowest.start-s.risen])
	s.risen = s.lowest.start - b.start
	top, bottom := seamAt(s.text, b.start), seamAt(s.text, b.end)
	result := score{depth: top.below.indent + bottom.below.indent, cost: top.cost() + bottom.cost()}
	for kind, opened := range s.passed {
		result.unopened[kind] = -opened
	}
	return result
}

func (s *scorer) beats(place, rival score) bool {
	excess := place.cost - rival.cost + deeperCost*cmp.Compare(place.depth, rival.depth)
	// The block is read as a whole only if its nesting could turn the result.
	var more nesting
	for kind := range more {
		more[kind] = place.unopened[kind] - rival.unopened[kind]
	}
	if excess < 0 && slices.Max(more[:]) <= 0 || excess >= 0 && slices.Min(more[:]) >= 0 {
		return excess < 0
	}
	for kind, n := range more {
		if s.balances(pair(kind)) {
			excess += n * unopenedCost
		}
	}
	return excess < 0
}

// balances reports whether the block opens as many of a kind as it closes. If
// not, they are not pairs in this text, or no place keeps them together.
func (s *scorer) balances(kind pair) bool {
	if s.lowest.end-s.lowest.start > maxBalanced {
		return false
	}
	if s.whole == nil {
		s.whole = new(nesting)
		s.whole.add(s.text[s.lowest.start:s.lowest.end])
	}
	return s.whole[kind] == 0
}

// A seam is the boundary between two lines.
type seam struct{ above, below neighbour }

// A neighbour is the nearest line with text on one side of a seam.
type neighbour struct {
	line   []byte // nil if there is none
	indent int    // in columns
	blanks int    // the blank lines between it and the seam
}

func (s seam) cost() int {
	if s.above.blanks > 0 && s.below.blanks == 0 {
		return 0 // a paragraph starts here
	}
	cost := 0
	if s.below.blanks == 0 {
		cost += tightCost
	}
	if s.below.line != nil && s.below.indent < s.above.indent {
		cost += closingCost
	}
	if s.above.blanks+s.below.blanks == 0 && continues(bytes.TrimSpace(s.above.line), bytes.TrimSpace(s.below.line)) {
		cost += continuedCost
	}
	return cost
}

func seamAt(text []byte, at int) (s seam) {
	for end := at; end > 0 && s.above.blanks < maxBlanks; s.above.blanks++ {
		start := lines.Prev(text, end)
		if indent, ok := indentOf(text[start:]); ok {
			s.above.line, s.above.indent = text[start:end], indent
			break
		}
		end = start
	}
	for start := at; start < len(text) && s.below.blanks < maxBlanks; s.below.blanks++ {
		if indent, ok := indentOf(text[start:]); ok {
			s.below.line, s.below.indent = text[start:lines.Next(text, start)], indent
			break
		}
		start = lines.Next(text, start)
	}
	return s
}

// indentOf returns the column at which the first line of text starts, unless
// that line is blank.
func indentOf(text []byte) (indent int, ok bool) {
	for i, c := range text {
		switch {
		case c == '\n':
			return 0, false
		case !lines.IsSpace(c) || i == maxIndent:
			return indent, true
		case c == ' ':
			indent++
		case c == '\t':
			indent += tabWidth - indent%tabWidth
		}
	}
	return 0, false
}
