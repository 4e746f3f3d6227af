package gnu

import (
	"strings"
	"unicode"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

// A quoting is a way to write a file's name in a message.
type quoting string

const (
	literal     quoting = "literal"
	shell       quoting = "shell"
	shellAlways quoting = "shell-always"
	cString     quoting = "c"
	escape      quoting = "escape"
)

func parseQuoting(word string) (quoting, error) {
	style, err := keyword(word, "quoting style", "literal", "shell", "shell-always", "c", "escape")
	return quoting(style), err
}

// quote returns name in the style q. No style lets control characters through.
func (q quoting) quote(name string) string {
	switch {
	case q == cString:
		return printable.QuoteC(name)
	case q == escape:
		return printable.EscapeC(name)
	case q == literal, q == shell && !needsQuotes(name):
		return printable.String(name)
	case strings.Contains(name, "'") && !strings.ContainsFunc(name, unsafeInDoubleQuotes):
		return `"` + printable.String(name) + `"`
	}
	return "'" + strings.ReplaceAll(printable.String(name), "'", `'\''`) + "'"
}

func needsQuotes(name string) bool {
	return name == "" || name == "{" || name == "}" || name[0] == '#' || name[0] == '~' ||
		strings.ContainsAny(name, " \t\r\n!\"$&'()*;<=>?[\\^`|")
}

func unsafeInDoubleQuotes(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(" %'+,-./:@]_", r)
}
