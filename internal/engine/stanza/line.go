package stanza

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/internal/sys/same"
)

// Indent returns the number of spaces and tabs that a line starts with, or -1 if
// it is blank.
func Indent(line []byte) int {
	for i, c := range line {
		if c != ' ' && c != '\t' && c != '\r' && c != '\n' {
			return i
		}
	}
	return -1
}

// Wordy reports whether a line is more than blanks and punctuation.
func Wordy(line []byte) bool { return slices.ContainsFunc(line, isAlnum) }

// What a byte can be part of. Each class is part of the ones before it.
const (
	ofName = iota + 1
	ofWord
	alnum
)

var class = func() (class [256]uint8) {
	for c := range class {
		switch {
		case 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c >= utf8.RuneSelf:
			class[c] = alnum
		case c == '_' || c == '-':
			class[c] = ofWord
		case strings.ContainsRune("./@+*~", rune(c)):
			class[c] = ofName
		}
	}
	return class
}()

func isAlnum(c byte) bool { return class[c] == alnum }
func inWord(c byte) bool  { return class[c] >= ofWord }

func span(s []byte, least uint8) (n int) {
	for n < len(s) && class[s[n]] >= least {
		n++
	}
	return n
}

func firstWord(s []byte) []byte { return s[:span(s, ofWord)] }

// afterName returns the byte that follows the name at the start of s, or a space.
func afterName(s []byte) byte {
	if n := span(s, ofName); n < len(s) {
		return max(s[n], ' ')
	}
	return ' '
}

// Alike reports whether two lines differ in one name and in nothing else, as
// "Host db1" and "Host db10" do. A name may have several words, stand twice, or be in other quotes.
func Alike(a, b []byte) bool {
	head := Indent(a)
	if head < 0 || head >= len(b) || b[head] <= ' ' || !bytes.Equal(a[:head], b[:head]) {
		return false // Most lines end here, or at the next test.
	}
	if a[head] != b[head] && (!inWord(a[head]) || !inWord(b[head]) || afterName(a[head:]) != afterName(b[head:])) {
		return isQuote(a[head]) && isQuote(b[head]) && alikeRequoted(a, b, head)
	}
	head += same.Start(a[head:], b[head:])
	a, b = trimEnd(a), trimEnd(b)
	if head < min(len(a), len(b)) && (isQuote(a[head]) || isQuote(b[head])) && alikeRequoted(a, b, head) {
		return true
	}
	if head = min(head, len(a), len(b)); head == len(a) && head == len(b) {
		return false
	}
	for head > 0 && inWord(a[head-1]) {
		head--
	}
	tail := same.End(a[head:], b[head:])
	for tail > 0 && inWord(a[len(a)-tail]) {
		tail--
	}
	x, y := a[head:len(a)-tail], b[head:len(b)-tail]
	if len(x) == 0 || len(y) == 0 || !inWord(x[0]) || !inWord(y[0]) {
		return false
	}
	if tail > 0 && bytes.IndexByte(x, '"') < 0 && bytes.IndexByte(y, '"') < 0 && bytes.Count(a[:head], quote)%2 == 1 && bytes.IndexByte(a[:head], '(') < 0 {
		return true // Within quotes, a name may hold anything.
	}
	// Without a word before it, a name of several words could be any statement.
	if led := Indent(a[:head]) >= 0; led || tail > 0 {
		if isName(x, led) && isName(y, led) {
			return true
		}
	}
	return repeatsName(x, y) || differInDigits(x, y)
}

// differInDigits reports whether x and y are equal but for their numbers.
func differInDigits(x, y []byte) bool {
	for len(x) > 0 && len(y) > 0 {
		switch {
		case isDigit(x[0]) && isDigit(y[0]):
			x, y = afterDigits(x), afterDigits(y)
		case x[0] == y[0]:
			x, y = x[1:], y[1:]
		default:
			return false
		}
	}
	return len(x) == len(y)
}

func isDigit(c byte) bool { return c-'0' < 10 }

func afterDigits(s []byte) []byte {
	for len(s) > 0 && isDigit(s[0]) {
		s = s[1:]
	}
	return s
}

var quote = []byte{'"'}

func isQuote(c byte) bool { return c == '"' || c == '\'' }

// alikeRequoted is Alike for lines that first differ at byte i, in how they quote.
func alikeRequoted(a, b []byte, i int) bool {
	if isQuote(a[i]) && isQuote(b[i]) {
		return Alike(bytes.ReplaceAll(a, []byte("'"), quote), bytes.ReplaceAll(b, []byte("'"), quote))
	}
	x, y := bytes.Trim(a[i:], `"'`), bytes.Trim(b[i:], `"'`)
	return i > 0 && !inWord(a[i-1]) && min(len(x), len(y)) > 0 && isName(x, false) && isName(y, false) && !bytes.Equal(x, y)
}

func trimEnd(s []byte) []byte {
	for len(s) > 0 && s[len(s)-1] <= ' ' {
		s = s[:len(s)-1]
	}
	return s
}

func isName(s []byte, spaces bool) bool {
	for _, c := range s {
		if class[c] == 0 && (c != ' ' || !spaces) {
			return false
		}
	}
	return true
}

// repeatsName reports whether x and y start with a name each, have it once more,
// and are equal otherwise.
func repeatsName(x, y []byte) bool {
	if !inWord(x[len(x)-1]) || !inWord(y[len(y)-1]) {
		return false
	}
	a := firstWord(x)
	if len(a) == len(x) || !bytes.HasSuffix(x, a) {
		return false
	}
	b := firstWord(y)
	return bytes.HasSuffix(y, b) && bytes.Equal(bytes.ReplaceAll(x, a, b), y)
}

// Shared returns how many bytes a and b have in common at their two ends.
func Shared(a, b []byte) int {
	head := same.Start(a, b)
	return head + same.End(a[head:], b[head:])
}
