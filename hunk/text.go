package hunk

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/graphemes"
)

// Chars splits text into characters as a reader sees them: the grapheme
// clusters of Unicode Standard Annex 29, so that a letter keeps its accents and
// an emoji stays whole. "\r\n" is one character, and so is each byte that is
// not valid UTF-8. Joined, the characters give text again.
func Chars(text string) []string {
	return slices.AppendSeq(make([]string, 0, utf8.RuneCountInString(text)), chars(text))
}

func chars(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		clusters := graphemes.FromString("")
		for rest := text; rest != ""; {
			// A stray byte goes alone, or it would take its neighbours along.
			n := max(validLen(rest), 1)
			for clusters.SetText(rest[:n]); clusters.Next(); {
				if !yield(clusters.Value()) {
					return
				}
			}
			rest = rest[n:]
		}
	}
}

// validLen returns the length of the valid UTF-8 at the start of text.
func validLen(text string) int {
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)) {
			return i
		}
	}
	return len(text)
}

// Words returns the words of text, without the white space between them.
//
// A word is a run of letters, digits and underscores, with any apostrophe
// between two letters and any point between two digits. Bytes that are not
// valid UTF-8 count as letters. Every other character is a word by itself:
// punctuation, an emoji, and a character of a script that is written without
// spaces, such as Chinese or Thai. No character, as [Chars] sees it, is split.
func Words(text string) []string {
	words, _ := splitWords(text)
	return words
}

// splitWords returns the words of text and the offset of each.
func splitWords(text string) (words []string, starts []int) {
	at, last := 0, blank
	for char := range chars(text) {
		end := at + len(char)
		class := classOf(char)
		if joiner(char) == last && end < len(text) && classOf(text[end:]) == last {
			class = last
		}
		switch n := len(words); {
		case class >= letter && last >= letter:
			words[n-1] = text[starts[n-1]:end]
		case class != blank:
			words, starts = append(words, char), append(starts, at)
		}
		at, last = end, class
	}
	return words, starts
}

// A charClass is the part that a character plays in words.
type charClass uint8

const (
	noClass charClass = iota
	blank
	single
	letter
	digit
)

// classOf returns the class of char. Its first code point decides, except that
// a space with an accent on it is not blank.
func classOf(char string) charClass {
	r, size := utf8.DecodeRuneInString(char)
	switch {
	case unicode.IsSpace(r) && (size == len(char) || char == "\r\n"):
		return blank
	case unicode.IsDigit(r):
		return digit
	case r >= utf8.RuneSelf && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar):
		return single
	case unicode.IsLetter(r) || r == '_' || r == utf8.RuneError && size == 1:
		return letter
	}
	return single
}

// joiner returns the class of the characters that char joins into one word.
func joiner(char string) charClass {
	switch char {
	case "'", "’":
		return letter
	case ".":
		return digit
	}
	return noClass
}
