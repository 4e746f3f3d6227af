package lines

import "bytes"

// Spacing says which differences in white space do not count.
type Spacing struct {
	IgnoreAll    bool // "a b" equals "ab"
	IgnoreChange bool // "a  b " equals "a b"
	StripCR      bool // "a\r\n" equals "a\n"
}

// IsSpace reports whether c is white space to diff -w.
func IsSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }

// Append appends one line without the differences that s ignores. A final "\n" stays.
func (s Spacing) Append(dst, line []byte) []byte {
	if !s.IgnoreAll && !s.IgnoreChange {
		if body, ok := bytes.CutSuffix(line, []byte("\r\n")); ok && s.StripCR {
			return append(append(dst, body...), '\n')
		}
		return append(dst, line...)
	}
	gap := false
	for _, c := range line {
		if IsSpace(c) {
			gap = !s.IgnoreAll
			continue
		}
		if gap {
			dst, gap = append(dst, ' '), false
		}
		dst = append(dst, c)
	}
	if bytes.HasSuffix(line, []byte("\n")) {
		dst = append(dst, '\n')
	}
	return dst
}
