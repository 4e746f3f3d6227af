package transport

import (
	"bytes"
	"strconv"
)

const byteOrderMark = "\xef\xbb\xbf"

// A Scanner walks the lines of a Part and takes off each one the damage that
// the header of its diff shows. Only the parser knows which lines are headers,
// since a hunk can hold anything, and it says so through Sniff and Header.
//
// To look ahead, advance a copy.
type Scanner struct {
	part       *Part
	start, end int    // the current line in part.text, with its line end
	index      int    // the number of lines before it
	line       []byte // the current line, repaired

	indent []byte
	crs    int    // how many CRs stand before each LF
	pad    int    // how many spaces were added to the end of each line
	reset  string // the escape that ends a colour, if the diff has colours
	dashes int    // how many times "- " was put before each line that starts with a dash
	keepCR bool
	broken bool // the next line is the rest of this one
}

// Scan returns a Scanner at the first line of p. With keepCR, CRs are taken
// off header lines only.
func (p *Part) Scan(keepCR bool) Scanner {
	s := Scanner{part: p, index: -1, keepCR: keepCR}
	s.Next()
	return s
}

// Line returns the current line without its line end. It is nil at the end of
// the text, and for a line that lacks the indentation of its diff.
func (s *Scanner) Line() []byte { return s.line }

// Has reports whether the current line starts with prefix.
func (s *Scanner) Has(prefix string) bool { return hasPrefix(s.line, prefix) }

// Blank reports whether the current line holds nothing but white space.
func (s *Scanner) Blank() bool {
	return s.line != nil && len(bytes.TrimLeft(s.line, " \t\r")) == 0
}

// Done reports whether the last line has been passed.
func (s *Scanner) Done() bool { return s.start == len(s.part.text) }

// Unterminated reports whether the text ends in the middle of the current line.
func (s *Scanner) Unterminated() bool {
	return s.end == len(s.part.text) && !s.Done() && s.part.text[s.end-1] != '\n'
}

// Indent returns the number of blanks and tabs before each line of this diff.
func (s *Scanner) Indent() int { return len(s.indent) }

// CRLF reports whether the header lines of this diff end in CRLF.
func (s *Scanner) CRLF() bool { return s.crs > 0 }

// Coloured reports whether the header lines of this diff are in colour.
func (s *Scanner) Coloured() bool { return s.reset != "" }

// Number returns the line of the user's file on which the current line starts.
func (s *Scanner) Number() int { return s.part.number(s.lastIndex()) }

// Where tells what Number cannot: the line within text that was encoded as a
// block. It is empty for other text.
func (s *Scanner) Where() string {
	if s.part.encodedAt == 0 {
		return ""
	}
	return "line " + strconv.Itoa(s.part.before+s.lastIndex()+1) + " of the text that is encoded there"
}

func (s *Scanner) lastIndex() int {
	if s.Done() {
		return max(s.index-1, 0)
	}
	return s.index
}

// Room returns an empty slice whose capacity is the text from the current line
// on. The parser keeps hunks there, so that a patch is in memory only once. It
// must never append more than it has read.
func (s *Scanner) Room() []byte { return s.part.text[s.start:s.start:len(s.part.text)] }

// Next moves to the next line.
func (s *Scanner) Next() {
	if s.index >= 0 && s.Done() {
		return
	}
	s.start = s.end
	if !s.broken {
		s.index++
	}
	s.broken = false
	rest := s.part.text[s.start:]
	if n := bytes.IndexByte(rest, '\n'); n >= 0 {
		s.end += n + 1
		s.line = rest[:n]
	} else if s.end += len(rest); len(rest) > 0 {
		s.line = rest
	} else {
		s.line = nil
		return
	}
	if s.crs > 0 || s.pad > 0 || s.reset != "" || len(s.indent) > 0 || s.dashes > 0 {
		s.repair()
	}
}

func (s *Scanner) repair() {
	for i := 0; i < s.crs && !s.keepCR; i++ {
		s.line = bytes.TrimSuffix(s.line, []byte{'\r'})
	}
	s.unpad()
	if s.reset != "" {
		s.line = unpaint(s.line, len(s.indent), s.reset)
	}
	s.unindent()
}

func (s *Scanner) unindent() {
	switch {
	case bytes.HasPrefix(s.line, s.indent):
		s.line = s.line[len(s.indent):]
	case s.Blank():
		s.line = s.line[:0]
	default:
		s.line = nil
	}
	for range s.dashes {
		s.line = bytes.TrimPrefix(s.line, []byte("- "))
	}
}

// Sniff takes the current line for the first of a diff, and learns from it
// alone how that diff is damaged.
func (s *Scanner) Sniff() {
	s.crs, s.pad, s.dashes, s.reset = 0, 0, 0, ""
	s.Realign()
	if pad := trailingSpaces(s.line); pad > 0 && (s.Has("diff --git ") || s.Has("--- ") || s.Has("+++ ")) && headerPadded(*s, pad) {
		s.pad = pad
		s.unpad()
	}
}

// Realign is Header for a line that need not be indented as the one before it.
// The lines after it are taken to be indented as this one.
func (s *Scanner) Realign() {
	if s.indent = nil; s.Done() {
		return
	}
	s.cleanHeader()
	s.unpad()
	text := bytes.TrimLeft(s.line, " \t")
	// A shell archive puts an X before each line.
	if rest := bytes.TrimLeft(text, "X"); hasPrefix(rest, "--- ") || hasPrefix(rest, "+++ ") || hasPrefix(rest, "***") || hasPrefix(rest, "@@ -") {
		text = rest
	}
	if n := len(s.line) - len(text); n > 0 {
		s.indent = bytes.Clone(s.line[:n]) // the parser may write over this line
	}
	// Forwarded and signed mail escapes dashes (RFC 934).
	rest, dashes := text, 0
	for ; hasPrefix(rest, "- -"); dashes++ {
		rest = rest[len("- "):]
	}
	if hasPrefix(rest, "--- ") {
		text, s.dashes = rest, dashes
	}
	s.line = text
}

// TakeCRsFrom makes s take CRs off the lines after this one only if the line at
// header has them.
func (s *Scanner) TakeCRsFrom(header Scanner) {
	header.crs = 0
	header.Header()
	s.crs = header.crs
}

// BreakBefore ends the current line before tail, which is its end, and makes
// that the next line. It reports false if the line as it came has no such end.
func (s *Scanner) BreakBefore(tail []byte) bool {
	at := bytes.LastIndex(s.part.text[s.start:s.end], tail)
	if at <= 0 {
		return false
	}
	s.line, s.end, s.broken = s.line[:len(s.line)-len(tail)], s.start+at, true
	return true
}

func trailingSpaces(line []byte) int { return len(line) - len(bytes.TrimRight(line, " ")) }

func (s *Scanner) unpad() {
	if s.pad > 0 {
		s.line = s.line[:len(s.line)-min(s.pad, trailingSpaces(s.line))]
	}
}

// headerPadded reports whether all lines from s to the first "@@" end in pad
// spaces. A name may end in a space, but no tool ends an "@@" line in one.
func headerPadded(s Scanner, pad int) bool {
	const longestHeader = 12
	for range longestHeader {
		if s.NextHeader(); trailingSpaces(s.line) != pad {
			return false
		}
		if s.Has("@@ -") {
			return true
		}
	}
	return false
}

// Header takes the current line for a further header of the same diff. It may
// show damage that the first did not: not all tools colour every header.
func (s *Scanner) Header() {
	if !s.Done() {
		s.cleanHeader()
		s.unpad()
		s.unindent()
	}
}

// NextHeader moves to the next line and calls Header.
func (s *Scanner) NextHeader() {
	s.Next()
	s.Header()
}

func (s *Scanner) cleanHeader() {
	line := bytes.TrimSuffix(s.part.text[s.start:s.end], []byte{'\n'})
	for bytes.HasPrefix(line, []byte(byteOrderMark)) {
		line = line[len(byteOrderMark):]
	}
	s.line = bytes.TrimRight(line, "\r")
	s.crs = max(s.crs, min(len(line)-len(s.line), maxCRs))
	if escapeLen(bytes.TrimLeft(s.line, " \t")) > 0 {
		s.line, s.reset = unpaintHeader(s.line)
		s.line = bytes.TrimRight(s.line, "\r")
	}
}

// maxCRs is more conversions to CRLF than any patch goes through.
const maxCRs = 8

// Since returns the text, as it came, from offset up to the current line.
func (s *Scanner) Since(offset int) []byte { return s.part.text[offset:s.start:s.start] }

// Offset returns the position of the current line in its Part.
func (s *Scanner) Offset() int { return s.start }

// End returns the position of the next line.
func (s *Scanner) End() int { return s.end }
