package match

import (
	"bytes"
	"unicode"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/internal/engine/stanza"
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
	// FoldSpelling is what a formatter changes in a line with words: its quotes, and the
	// blanks after its indentation.
	FoldSpelling
)

// usualLine is the length up to which a line is folded without taking memory.
const usualLine = 160

// key returns what is compared of a line. It may use buf.
func (f Fold) key(buf, line []byte) []byte {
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
	if f&FoldSpelling != 0 && stanza.Wordy(line) {
		line = appendBare(buf, line)
	}
	return line
}

// Equal reports whether two lines are the same but for what f overlooks.
func (f Fold) Equal(a, b []byte) bool {
	var x, y [usualLine]byte
	return bytes.Equal(a, b) || bytes.Equal(f.key(x[:0], a), f.key(y[:0], b))
}

// Hash returns the hash of what f compares of a line.
func (f Fold) Hash(line []byte) uint64 {
	var buf [usualLine]byte
	return xxh3.Hash(f.key(buf[:0], line))
}

// appendBare appends a line to buf without the blanks after its indentation, and without the quotes
// around words. One blank stays where it parts two words. Quotes around no letter stay, so that
// "1" differs from 1, and " " from "".
func appendBare(buf, line []byte) []byte {
	indent := stanza.Indent(line)
	buf, line = append(buf, line[:indent]...), line[indent:]
	closing, parted := -1, false
	for i := 0; i < len(line); i++ {
		c, n := line[i], -1
		if i > closing && (c == '"' || c == '\'') {
			n = bytes.IndexByte(line[i+1:], c) // the length of what it quotes
		}
		switch {
		case c == ' ' || c == '\t':
			parted = true
		case i == closing:
		case n >= 0 && bytes.ContainsFunc(line[i+1:][:n], unicode.IsLetter):
			closing = i + 1 + n
		case n >= 0:
			buf, i = append(append(append(buf, '"'), line[i+1:][:n]...), '"'), i+1+n
		case parted && stanza.Wordy(line[i:i+1]) && stanza.Wordy(buf[max(len(buf)-1, 0):]):
			buf, parted = append(buf, ' ', c), false
		default:
			buf, parted = append(buf, c), false
		}
	}
	return buf
}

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
