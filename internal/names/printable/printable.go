// Package printable makes users' text safe to show in a terminal message.
package printable

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// String returns s with control characters, invisible formatting characters
// and invalid UTF-8 written as Go escapes. The result is one line.
func String(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, n := utf8.DecodeRuneInString(s)
		if (r == utf8.RuneError && n == 1) || !unicode.IsGraphic(r) {
			q := strconv.QuoteToASCII(s[:n])
			b.WriteString(q[1 : len(q)-1])
		} else {
			b.WriteString(s[:n])
		}
		s = s[n:]
	}
	return b.String()
}

// maxQuoted is the number of bytes that Quote shows.
const maxQuoted = 160

// Quote returns s in double quotes, escaped, and cut short if it is long.
func Quote(s string) string {
	if len(s) <= maxQuoted {
		return strconv.Quote(s)
	}
	n := maxQuoted
	for n > maxQuoted-utf8.UTFMax && !utf8.RuneStart(s[n]) {
		n--
	}
	return strconv.Quote(s[:n]) + "..."
}

// EscapeC returns name in ASCII, with the escapes of C.
func EscapeC(name string) string {
	const named, letters = "\a\b\f\n\r\t\v\\", `abfnrtv\`
	var b strings.Builder
	for _, c := range []byte(name) {
		switch i := strings.IndexByte(named, c); {
		case i >= 0:
			b.WriteString(`\` + letters[i:i+1])
		case c < ' ' || c > '~':
			fmt.Fprintf(&b, `\%03o`, c)
		default:
			b.WriteByte(c)
		}
	}
	return b.String()
}

// QuoteC returns name as a string of C, which is how diff and git quote names.
func QuoteC(name string) string { return `"` + strings.ReplaceAll(EscapeC(name), `"`, `\"`) + `"` }
