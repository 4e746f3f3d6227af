package render

import (
	"bufio"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

// isControl reports whether r could command a terminal or reorder what a reader
// sees. Joiners are invisible too, but emoji and some scripts need them.
func isControl(r rune) bool {
	if r < utf8.RuneSelf {
		return r < ' ' && r != '\t' && r != '\n' || r == 0x7f
	}
	return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)
}

// Escape returns text with control characters and invalid UTF-8 written as Go
// escapes. Tabs and newlines stay.
func Escape(text string) string {
	var b strings.Builder
	done := 0
	for i := 0; i < len(text); {
		r, n := utf8.DecodeRuneInString(text[i:])
		if isControl(r) || r == utf8.RuneError && n == 1 {
			b.WriteString(text[done:i])
			b.WriteString(printable.String(text[i : i+n]))
			done = i + n
		}
		i += n
	}
	if done == 0 {
		return text
	}
	return b.String() + text[done:]
}

// CutLineEnd splits line before its "\n" or "\r\n", if it has one.
func CutLineEnd(line string) (body, end string) {
	body, ok := strings.CutSuffix(line, "\n")
	if ok {
		body = strings.TrimSuffix(body, "\r")
	}
	return body, line[len(body):]
}

// A pen writes users' text in styles. Errors surface when it is flushed.
type pen struct {
	Options
	out     *bufio.Writer
	escaped bool // something was written as an escape
}

func newPen(w io.Writer, o Options) pen { return pen{Options: o, out: bufio.NewWriter(w)} }

// text writes text, which holds no line end.
func (p *pen) text(s style, text string) {
	if p.Terminal {
		shown := Escape(text)
		text, p.escaped = shown, p.escaped || len(shown) != len(text)
	}
	p.raw(s.on(text, p.Colour))
}

// line writes a line. The style ends before the line does, since pagers treat
// each line by itself.
func (p *pen) line(s style, line string) {
	body, end := CutLineEnd(line)
	p.text(s, body)
	p.raw(end)
}

func (p *pen) raw(s string) { _, _ = p.out.WriteString(s) }
