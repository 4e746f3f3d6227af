package hunk

import "github.com/mkpatch/mkpatch/internal/engine/lines"

// A block meets the unchanged text at two seams. People put those between
// paragraphs, as far out in the nesting as they can, and not just before the
// line that closes something. The costs say how much each of these counts. They
// know nothing of any language but its blank lines and its indentation.
const (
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

// A score rates one place for a block.
type score struct {
	depth int // the indentation of the text after each seam, summed
	cost  int
}

func scorePlace(text []byte, b block) score {
	top, bottom := seamAt(text, b.start), seamAt(text, b.end)
	return score{depth: top.below.indent + bottom.below.indent, cost: top.cost() + bottom.cost()}
}

func (s score) beats(rival score) bool {
	switch {
	case s.depth > rival.depth:
		s.cost += deeperCost
	case s.depth < rival.depth:
		rival.cost += deeperCost
	}
	return s.cost < rival.cost
}

// A seam is the boundary between two lines.
type seam struct{ above, below neighbour }

// A neighbour is the nearest line with text on one side of a seam.
type neighbour struct {
	indent int // in columns; 0 if there is no such line
	blanks int // the blank lines between it and the seam
}

func (s seam) cost() int {
	if s.above.blanks > 0 && s.below.blanks == 0 {
		return 0 // a paragraph starts here
	}
	cost := 0
	if s.below.blanks == 0 {
		cost += tightCost
	}
	if s.below.indent < s.above.indent {
		cost += closingCost
	}
	return cost
}

func seamAt(text []byte, at int) (s seam) {
	for end := at; end > 0 && s.above.blanks < maxBlanks; s.above.blanks++ {
		start := lines.Prev(text, end)
		if indent, ok := indentOf(text[start:]); ok {
			s.above.indent = indent
			break
		}
		end = start
	}
	for start := at; start < len(text) && s.below.blanks < maxBlanks; s.below.blanks++ {
		if indent, ok := indentOf(text[start:]); ok {
			s.below.indent = indent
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
