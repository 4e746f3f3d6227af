package render

import (
	"strings"
	"unicode"
)

// A Piece is part of a line.
type Piece struct {
	Text   string
	Marked bool
}

// A ChangedLine is a deleted or inserted line, with its changed parts marked.
type ChangedLine struct {
	Pieces []Piece // the last one has the line end, if there is one
	// Partner is the line on the other side with which this one shares its
	// longest unchanged stretch, of Shared bytes.
	Partner, Shared int

	keepsWord, changesWord bool
}

// maxHighlight is the size of the largest change that is compared within its
// lines. That takes memory of many times its size.
const maxHighlight = 8 << 20

// Highlight returns the lines of the two sides of a change.
func (o Options) Highlight(old, new string) (deleted, inserted []ChangedLine) {
	if len(old)+len(new) > maxHighlight {
		o.By = Line
	}
	var a, b lineList
	for _, s := range o.refine(old, new) {
		x, y := a.done, b.done
		a.add(s.Old, s.Changed, y)
		b.add(s.New, s.Changed, x)
	}
	return a.finish(), b.finish()
}

// A lineList gathers the lines of one side.
type lineList struct {
	lines []ChangedLine
	done  int // the number of lines that have ended
}

// add adds text, which starts on the line partner of the other side.
func (l *lineList) add(text string, changed bool, partner int) {
	for part := range strings.Lines(text) {
		if l.done == len(l.lines) {
			l.lines = append(l.lines, ChangedLine{})
		}
		line := &l.lines[l.done]
		line.Pieces = append(line.Pieces, Piece{part, changed})
		if word := strings.ContainsFunc(part, inWord); changed {
			line.changesWord = line.changesWord || word
		} else if word {
			line.keepsWord = true
			if len(part) > line.Shared {
				line.Partner, line.Shared = partner, len(part)
			}
		}
		if strings.HasSuffix(part, "\n") {
			l.done, partner = l.done+1, partner+1
		}
	}
}

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// finish takes the marks off lines that are changed as a whole, where they
// would only be noise.
func (l *lineList) finish() []ChangedLine {
	for _, line := range l.lines {
		whole := len(line.Pieces) == 1 || line.changesWord && !line.keepsWord
		for i := range line.Pieces {
			line.Pieces[i].Marked = line.Pieces[i].Marked && !whole
		}
	}
	return l.lines
}
