package lines

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxHeading is the length in bytes to which git cuts a heading.
const MaxHeading = 80

// StartsHeading reports whether a line with this first byte looks like the start of a
// definition. As in git and diff -p, that is a letter, an underscore or a dollar sign.
func StartsHeading(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' || c == '$'
}

// Heading returns as much of line as is safe to print after "@@": whole
// characters, up to the first that is invalid or a control other than tab.
func Heading(line []byte) string {
	n := 0
	for n < len(line) {
		r, size := utf8.DecodeRune(line[n:])
		if n+size > MaxHeading || r == utf8.RuneError && size == 1 || unicode.IsControl(r) && r != '\t' {
			break
		}
		n += size
	}
	return strings.TrimRight(string(line[:n]), " \t")
}
