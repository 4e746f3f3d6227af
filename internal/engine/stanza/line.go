package stanza

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"
)

const blanks = " \t\r\n"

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

func isAlnum(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c >= utf8.RuneSelf
}

func inWord(c byte) bool { return isAlnum(c) || c == '_' || c == '-' }

// Alike reports whether two lines differ in one name and in nothing else, as
// "Host db1" and "Host db10" do. A name may have several words, or stand twice.
func Alike(a, b []byte) bool {
	head := 0
	for head < len(a) && head < len(b) && a[head] == b[head] {
		head++
	}
	if head < len(a) && head < len(b) && !inWord(a[head]) && !inWord(b[head]) && (head == 0 || !inWord(a[head-1])) {
		return false // most lines end here
	}
	a, b = bytes.TrimRight(a, blanks), bytes.TrimRight(b, blanks)
	if head = min(head, len(a), len(b)); head == len(a) && head == len(b) {
		return false
	}
	for head > 0 && inWord(a[head-1]) {
		head--
	}
	tail := 0
	for tail < min(len(a), len(b))-head && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	for tail > 0 && inWord(a[len(a)-tail]) {
		tail--
	}
	x, y := a[head:len(a)-tail], b[head:len(b)-tail]
	if len(x) == 0 || len(y) == 0 || !inWord(x[0]) || !inWord(y[0]) {
		return false
	}
	// Without a word before it, a name of several words could be any statement.
	if led := Indent(a[:head]) >= 0; led || tail > 0 {
		if isName(x, led) && isName(y, led) {
			return true
		}
	}
	return repeatsName(x, y)
}

func isName(s []byte, spaces bool) bool {
	return !slices.ContainsFunc(s, func(c byte) bool {
		return !inWord(c) && !strings.ContainsRune("./@+*~", rune(c)) && (c != ' ' || !spaces)
	})
}

// repeatsName reports whether x and y start with a name each, have it once more,
// and are equal otherwise.
func repeatsName(x, y []byte) bool {
	word := func(s []byte) []byte {
		if n := slices.IndexFunc(s, func(c byte) bool { return !inWord(c) }); n >= 0 {
			return s[:n]
		}
		return s
	}
	a, b := word(x), word(y)
	return len(a) < len(x) && bytes.HasSuffix(x, a) && bytes.HasSuffix(y, b) && bytes.Equal(bytes.ReplaceAll(x, a, b), y)
}
