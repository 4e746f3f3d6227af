package hunk

// A score rates a place for a block by the two seams where it meets the
// unchanged text. People cut text between paragraphs, and as far out in the
// nesting as they can.
type score struct {
	depth int // the indentation of the lines after the seams, summed
	cost  int // how much the seams tear apart
}

// deeperCost is what a place pays for being deeper than its rival. It does not
// grow with the difference, since the width of a level is a matter of taste.
var deeperCost = 10

func (s score) beats(rival score) bool {
	switch {
	case s.depth > rival.depth:
		s.cost += deeperCost
	case s.depth < rival.depth:
		rival.cost += deeperCost
	}
	return s.cost < rival.cost
}

func scorePlace(text []byte, b block) score {
	top, bottom := seamAt(text, b.start), seamAt(text, b.end)
	return score{depth: top.below.indent + bottom.below.indent, cost: top.cost() + bottom.cost()}
}

// A seam is the boundary between two lines.
type seam struct{ above, below neighbour }

// A neighbour is the nearest line with text on one side of a seam.
type neighbour struct {
	indent int // in columns; 0 if there is no such line
	blanks int // the blank lines between it and the seam
}

func (s seam) cost() int {
	cost := 0
	switch {
	case s.above.blanks > 0 && s.below.blanks == 0:
	case s.above.blanks+s.below.blanks > 0:
		cost = 1
	default:
		cost = 5
	}
	if s.below.indent < s.above.indent {
		cost += 3
	}
	return cost
}

const (
	maxBlanks = 16
	maxIndent = 256
	tabWidth  = 8
)

func seamAt(text []byte, at int) seam {
	var s seam
	for end := at; end > 0 && s.above.blanks < maxBlanks; s.above.blanks++ {
		start := prevLine(text, end)
		if indent, ok := indentOf(text[start:end]); ok {
			s.above.indent = indent
			break
		}
		end = start
	}
	for start := at; start < len(text) && s.below.blanks < maxBlanks; s.below.blanks++ {
		end := nextLine(text, start)
		if indent, ok := indentOf(text[start:end]); ok {
			s.below.indent = indent
			break
		}
		start = end
	}
	return s
}

// indentOf returns the column of the first text in line, if it has any.
func indentOf(line []byte) (indent int, ok bool) {
	for _, c := range line {
		switch {
		case !isSpace(c) || indent >= maxIndent:
			return indent, true
		case c == ' ':
			indent++
		case c == '\t':
			indent += tabWidth - indent%tabWidth
		}
	}
	return 0, false
}
