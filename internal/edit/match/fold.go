package match

import (
	"bytes"
)

// Line ends, and the byte-order mark of UTF-8.
var (
	LF   = []byte("\n")
	CRLF = []byte("\r\n")
	CR   = []byte("\r")
	BOM  = []byte("\xef\xbb\xbf")
)

// A Fold is a set of differences between two lines that are overlooked.
type Fold uint8

// The differences that can be overlooked.
const (
	FoldNewline Fold = 1 << iota // the "\n", which a last line may lack
	FoldCR                       // a CR at the end of the line
	FoldSpace                    // the length of a run of blanks, and blanks at the end
)

// key returns what is compared of a line.
func (f Fold) key(line []byte) []byte {
	if f == 0 {
		return line
	}
	line = bytes.TrimSuffix(line, LF)
	if f&FoldCR != 0 {
		line = bytes.TrimSuffix(line, CR)
	}
	if f&FoldSpace != 0 {
		line = squeeze(line)
	}
	return line
}

// Equal reports whether two lines are the same but for what f overlooks.
func (f Fold) Equal(a, b []byte) bool { return bytes.Equal(f.key(a), f.key(b)) }

// squeeze turns each run of blanks into one space, and drops the one at the end.
func squeeze(line []byte) []byte {
	out := make([]byte, 0, len(line))
	blank := false
	for _, c := range line {
		if c == ' ' || c == '\t' {
			blank = true
			continue
		}
		if blank {
			out = append(out, ' ')
		}
		out, blank = append(out, c), false
	}
	return out
}

// Ending returns the line end of a line, or nil.
func Ending(line []byte) []byte {
	switch {
	case bytes.HasSuffix(line, CRLF):
		return CRLF
	case bytes.HasSuffix(line, LF):
		return LF
	}
	return nil
}

// WithEnding returns s with eol as the end of every line that has one.
func WithEnding(s, eol []byte) []byte {
	out := make([]byte, 0, len(s))
	for line := range bytes.Lines(s) {
		if end := Ending(line); end != nil {
			out = append(append(out, line[:len(line)-len(end)]...), eol...)
		} else {
			out = append(out, line...)
		}
	}
	return out
}
