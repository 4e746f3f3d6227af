package place

import (
	"bytes"
	"slices"
)

// A text is the content of a target, cut into lines.
type text struct {
	data   []byte
	starts []int // of each line, and then len(data)
}

func newText(data []byte) *text {
	starts := make([]int, 1, bytes.Count(data, lf)+2)
	for at := 0; at < len(data); {
		if n := bytes.IndexByte(data[at:], '\n'); n >= 0 {
			at += n + 1
		} else {
			at = len(data)
		}
		starts = append(starts, at)
	}
	return &text{data, starts}
}

func (t *text) len() int { return len(t.starts) - 1 }

func (t *text) line(i int) []byte { return t.lines(i, i+1) }

func (t *text) lines(from, to int) []byte { return t.data[t.starts[from]:t.starts[to]] }

// open reports whether s ends in a line that has no newline.
func open(s []byte) bool { return len(s) > 0 && s[len(s)-1] != '\n' }

// A Splice replaces the bytes from Start to End of a target with Text.
type Splice struct {
	Start, End int
	Text       []byte
}

// Append appends data to dst with the splices made. They have to be in order
// and must not overlap.
func Append(dst, data []byte, splices []Splice) []byte {
	size := len(data)
	for _, s := range splices {
		size += len(s.Text) - (s.End - s.Start)
	}
	dst = slices.Grow(dst, size)
	at := 0
	for _, s := range splices {
		dst = append(append(dst, data[at:s.Start]...), s.Text...)
		at = s.End
	}
	return append(dst, data[at:]...)
}
