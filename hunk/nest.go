package hunk

import (
	"bytes"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// A pair is a kind of thing that text opens and later closes.
type pair int

const (
	braces     pair = iota // { }
	brackets               // [ ]
	parens                 // ( )
	comments               // /* */ and <!-- -->
	tags                   // <p> </p>
	directives             // #if #endif, .macro .endm, {% for %} {% endfor %}
	keywords               // if fi, do done, def end
	pairs                  // the number of kinds
)

// A nesting counts, for each kind of pair, how many more are opened than closed.
//
// The counting does not know the language, so it is often wrong: an "if" in C is
// never closed, and the ")" of a shell's case is never opened. Such mistakes
// leave a block out of balance, and then that kind is ignored. See scorer.
type nesting [pairs]int

// maxNestingLine is how much of a line is read. Longer ones are not laid out
// for people.
const maxNestingLine = 512

// add counts what the lines of text open and close.
func (n *nesting) add(text []byte) {
	for line := range bytes.Lines(text) {
		if len(line) <= maxNestingLine {
			n.addWords(n.addMarks(bytes.TrimSpace(line)))
		}
	}
}

// isMark holds the bytes that addMarks has to look at.
var isMark = [256]bool{
	'{': true, '}': true, '[': true, ']': true, '(': true, ')': true, '<': true, '>': true,
	'/': true, '"': true, '\'': true, '\\': true, '#': true,
}

// addMarks counts the punctuation of a line, but for what is in quotes or in a
// comment that runs to its end. It returns the line without that comment.
func (n *nesting) addMarks(line []byte) []byte {
	for i := 0; i < len(line); i++ {
		if !isMark[line[i]] {
			continue
		}
		before, after := byteAt(line, i-1), byteAt(line, i+1)
		switch c := line[i]; c {
		case '{', '}':
			n[braces] += step(c == '{')
		case '[', ']':
			n[brackets] += step(c == '[')
		case '(', ')':
			n[parens] += step(c == '(')
		case '<', '>':
			n.addAngle(line[:i], line[i:])
		case '\\':
			i++
		case '"', '\'':
			if c == '"' || !isWordByte(before) { // not the ' of "don't"
				i += quotedLen(line[i:])
			}
		case '#', '/':
			switch {
			case before == '*' && c == '/':
				n[comments]--
			case after == '*' && c == '/':
				n[comments]++
				i++
			case before == ' ' && (c == '/' && after == '/' || c == '#' && after == ' '):
				return bytes.TrimSpace(line[:i])
			}
		}
	}
	return line
}

// addAngle counts the "<" or ">" that rest starts with.
func (n *nesting) addAngle(before, rest []byte) {
	switch {
	case bytes.HasPrefix(rest, []byte("<!--")):
		n[comments]++
	case rest[0] == '>' && bytes.HasSuffix(before, []byte("--")):
		n[comments]--
	case bytes.HasPrefix(rest, []byte("</")), rest[0] == '>' && bytes.HasSuffix(before, []byte("/")):
		n[tags]--
	case rest[0] == '<' && isWordByte(byteAt(rest, 1)):
		n[tags]++
	}
}

// addWords counts the keywords at the two ends of a line.
func (n *nesting) addWords(line []byte) {
	kind, words := keywords, line
	if c := byteAt(line, 0); c == '#' || c == '.' || c == '%' || c == '{' {
		kind, words = directives, bytes.TrimLeft(line, "#.%{- \t")
	}
	last, lastByte := line[bytes.LastIndexAny(line, " \t")+1:], byteAt(line, len(line)-1)
	switch {
	case closes(words):
		n[kind]--
	case lastByte == '{', lastByte == ':': // a brace or the indentation holds the body
	case kind == keywords && closes(last): // "if a; then b; fi"
	case opens(firstWord(words)):
		n[kind]++
	case kind == directives:
	case string(last) == "do",
		lastByte == '|' && bytes.Contains(line, []byte(" do |")),    // "list.each do |x|"
		lastByte == ')' && bytes.Contains(line, []byte("function")): // "local f = function(x)"
		n[kind]++
	}
}

// opens reports whether a line that starts with word may be closed by a keyword.
func opens(word []byte) bool {
	switch string(word) {
	case "if", "ifdef", "ifndef", "ifeq", "ifneq", "unless", "case", "for", "foreach", "while", "until", "begin", "try",
		"def", "function", "macro", "class", "module", "block", "menu", "choice", "range", "with":
		return true
	}
	return false
}

// closes reports whether text starts with a word that closes what a keyword opened.
func closes(text []byte) bool {
	word := firstWord(text)
	switch string(word) {
	case "end", "fi", "done", "esac", "endm":
	default:
		if opener, ok := bytes.CutPrefix(word, []byte("end")); !ok || !opens(opener) {
			return false
		}
	}
	next := byteAt(bytes.TrimSpace(text[len(word):]), 0)
	return next != '=' && next != ':' // a variable or a label of that name
}

func step(opens bool) int {
	if opens {
		return 1
	}
	return -1
}

// byteAt returns line[i], or a space beyond its ends.
func byteAt(line []byte, i int) byte {
	if i < 0 || i >= len(line) || lines.IsSpace(line[i]) {
		return ' '
	}
	return line[i]
}

func isWordByte(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '_'
}

func firstWord(text []byte) []byte {
	n := 0
	for n < len(text) && isWordByte(text[n]) {
		n++
	}
	return text[:n]
}

// quotedLen returns the offset of the quote that closes the one that text starts
// with, or 0 if there is none.
func quotedLen(text []byte) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case text[0]:
			return i
		case '\\':
			i++
		}
	}
	return 0
}

// continues reports whether a line is of one piece with the line above. Neither
// has blanks at its ends.
func continues(above, line []byte) bool {
	first, last := byteAt(above, 0), byteAt(above, len(above)-1)
	switch {
	case last == '\\':
		return true
	case string(line) == "{": // the body of "void f()", and not the next of a list
		return last == ')' || isWordByte(last)
	case first == '@': // "@Test" and "@cache(10)", and not "@count = 1"
		end := 1 + len(firstWord(above[1:]))
		return end == len(above) || above[end] == '('
	}
	switch string(firstWord(above)) {
	case "static", "extern", "template": // the type of a function, above its name
		return isWordByte(last) || last == '*' || last == '>'
	}
	return bytes.HasPrefix(above, []byte("#[")) // an attribute
}
