// Package match holds what every way of placing hunks needs: a text cut into
// lines, an index of them, hunks as patterns, and the splices that change a text.
package match

import (
	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// A Text is the content of a target, cut into lines.
type Text struct{ *lines.Table }

// NewText cuts data into lines.
func NewText(data []byte) *Text { return &Text{lines.NewTable(data)} }

// Open reports whether s ends in a line that has no newline.
func Open(s []byte) bool { return len(s) > 0 && s[len(s)-1] != '\n' }

// EndingAt returns the line end for lines that replace those from one line to
// another: that of the first of them, else of a neighbour, else nil.
func (t *Text) EndingAt(from, to int) []byte {
	order := []int{from - 1, from, from - 2}
	if from < to {
		order = []int{from, from - 1}
	}
	for _, i := range order {
		if 0 <= i && i < t.Len() && Ending(t.Line(i)) != nil {
			return Ending(t.Line(i))
		}
	}
	return nil
}

// Closed returns s with eol at the end of its last line, if that has none.
func Closed(s, eol []byte) []byte {
	if Open(s) {
		return Join(s, eol)
	}
	return s
}
