package patch

import (
	"bytes"

	"github.com/mkpatch/mkpatch/hunk"
)

// fitsTwice reports whether the hunks from old to new could be applied a second
// time, forwards or backwards, at any offset.
func fitsTwice(hunks []hunk.Hunk, old, new []byte) bool {
	return allOccur(hunks, hunk.Insert, new) || allOccur(hunks, hunk.Delete, old)
}

// allOccur reports whether text holds each hunk's lines, less those whose Op is
// skip, in order.
func allOccur(hunks []hunk.Hunk, skip hunk.Op, text []byte) bool {
	var lines []byte
	for _, h := range hunks {
		lines = append(lines[:0], '\n')
		for _, r := range h.Runs {
			if r.Op == skip {
				continue
			}
			if len(lines)+len(r.Text) > len(text)+1 {
				return false
			}
			lines = append(lines, r.Text...)
		}
		end := endOfMatch(h, lines, text)
		if end < 0 {
			return false
		}
		text = text[end:]
	}
	return true
}

// endOfMatch returns where one side of h first ends in text, or -1. The side
// comes with a newline in front, so that it only matches whole lines.
func endOfMatch(h hunk.Hunk, side, text []byte) int {
	before, after := contextLines(h.Runs[0]), contextLines(h.Runs[len(h.Runs)-1])
	switch {
	case after < before || side[len(side)-1] != '\n': // tied to the end of the file
		if bytes.HasSuffix(text, side) || bytes.Equal(text, side[1:]) {
			return len(text)
		}
	case bytes.HasPrefix(text, side[1:]):
		return len(side) - 1
	case before >= after: // not tied to the start
		if i := bytes.Index(text, side); i >= 0 {
			return i + len(side)
		}
	}
	return -1
}

func contextLines(r hunk.Run) int {
	if r.Op != hunk.Equal {
		return 0
	}
	return r.Len()
}
