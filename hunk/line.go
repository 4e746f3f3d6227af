package hunk

import (
	"bytes"
	"iter"
)

// A Line is one line of a hunk.
type Line struct {
	Op Op
	// OldNumber and NewNumber count from 1, as an editor does. An added line
	// has no OldNumber and a removed one no NewNumber: there they are 0.
	OldNumber, NewNumber int
	// Text has the line end, if there is one, and no diff marker. It shares
	// memory with the hunk.
	Text []byte
}

// Lines walks h line by line.
func (h Hunk) Lines() iter.Seq[Line] {
	return func(yield func(Line) bool) {
		old, new := h.OldStart, h.NewStart
		for _, r := range h.Runs {
			for text := range bytes.Lines(r.Text) {
				line := Line{Op: r.Op, Text: text}
				if r.Op != Insert {
					old++
					line.OldNumber = old
				}
				if r.Op != Delete {
					new++
					line.NewNumber = new
				}
				if !yield(line) {
					return
				}
			}
		}
	}
}
