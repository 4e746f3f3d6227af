package stanza

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// Opens reports whether line i opens a block: the words after it are indented more.
func Opens(t *lines.Table, i int) bool {
	const lookahead = 3
	for k := i + 1; k <= i+lookahead && k < t.Len(); k++ {
		if line := t.Line(k); Wordy(line) {
			return Indent(line) > Indent(t.Line(i))
		}
	}
	return false
}

// Parents yields the lines that open the blocks around a line of some depth that stands,
// or would stand, at line i. The innermost comes first.
func Parents(t *lines.Table, i, depth int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for k := min(i, t.Len()) - 1; k >= max(i-Reach, 0) && depth > 0; k-- {
			if line := t.Line(k); IsParent(line, depth) {
				if depth = Indent(line); !yield(k) {
					return
				}
			}
		}
	}
}

// IsParent reports whether a line opens the block of the lines of some depth below it.
func IsParent(line []byte, depth int) bool {
	n := Indent(line[:min(len(line), depth)])
	return n >= 0 && Wordy(line) && line[n] != '#' && !IsComment(line)
}

// Depth returns the least indentation of the lines with words in a text, or 0.
func Depth(text iter.Seq[[]byte]) int {
	depth := -1
	for line := range text {
		if n := Indent(line); Wordy(line) && (depth < 0 || n < depth) {
			depth = n
		}
	}
	return max(depth, 0)
}

// IsComment reports whether a line starts as comments do in most formats.
func IsComment(line []byte) bool {
	if line = bytes.TrimLeft(line, " \t"); bytes.HasPrefix(line, []byte("-- ")) {
		return true
	}
	line = bytes.TrimLeft(line, " \t{-")
	return slices.ContainsFunc([]string{"# ", "//", "/*", ";", "<!--"}, func(mark string) bool { return bytes.HasPrefix(line, []byte(mark)) })
}

// Ends reports whether a line ends a block that was opened at some depth. Labels,
// comments and the lines of a preprocessor stand at the margin without doing so.
func Ends(line []byte, depth int) bool {
	n := Indent(line)
	if n < 0 || n > depth {
		return false
	}
	text := bytes.TrimSpace(line)
	label := bytes.HasSuffix(text, []byte(":")) && !bytes.ContainsAny(text, " (")
	return strings.IndexByte("}][<\"'", line[n]) >= 0 || StartsName(line[n]) && (n > 0 || !label)
}

// StartsName reports whether diff -p takes a line that starts with c for a heading.
func StartsName(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c == '$' }

// Function returns the first word that a parenthesis or bracket follows at once.
func Function(line []byte) []byte {
	start := 0
	for i, c := range line {
		switch {
		case (c == '(' || c == '[') && i > start:
			return line[start:i]
		case c != '_' && !Wordy(line[i:i+1]):
			start = i + 1
		}
	}
	return nil
}

// Declared returns the name that a line of a program declares: that of a function, or
// as in "class Queue:" and "struct ops table = {".
func Declared(line []byte) []byte {
	if name := Function(line); name != nil {
		return name
	}
	if rest, ok := bytes.CutPrefix(line, []byte("class ")); ok {
		name, _, _ := bytes.Cut(trimEnd(rest), []byte(" "))
		return bytes.TrimSuffix(name, []byte(":"))
	}
	words, ok := bytes.CutSuffix(trimEnd(line), []byte(" = {"))
	if i := bytes.LastIndexByte(words, ' '); ok && i > 0 {
		return words[i+1:]
	}
	return nil
}

// Renames reports whether one name of a function is the other with a word put in front
// or into it, as "erofs_init_inode" is for "init_inode". With another ending, as in
// "test_login_fails", it is rather a sibling.
func Renames(a, b []byte) bool {
	const shortest = 8
	n := min(len(a), len(b))
	return n >= shortest && Shared(a, b) == n && !bytes.HasPrefix(a, b) && !bytes.HasPrefix(b, a) &&
		bytes.Count(a, []byte("_")) != bytes.Count(b, []byte("_"))
}

// MayName reports whether line i can be a name at all. A statement of a program is
// none, unless it has a text in quotes. Neither is one item of a list, or a line in the
// middle of a comment.
func MayName(t *lines.Table, i int) bool {
	line := bytes.TrimSpace(t.Line(i))
	paren := bytes.IndexByte(line, '(')
	switch {
	case !Wordy(line) || paren == 0 || line[0] == '*' && i > 0 && bytes.HasPrefix(bytes.TrimLeft(t.Line(i-1), " \t/"), line[:1]):
		return false
	case bytes.IndexByte(line, '"') >= 0 || bytes.IndexByte(line, '\'') >= 0:
	case paren > 0 && strings.IndexByte(";,){:", line[len(line)-1]) >= 0 && (!Opens(t, i) || line[paren-1] == ' ' && Indent(t.Line(i)) > 0):
		return false
	case line[len(line)-1] == ';' && bytes.IndexByte(line, '=') >= 0:
		return false
	case line[len(line)-1] == ',' && !bytes.ContainsAny(line, "=:") && (line[0] == '{' || line[0] <= '9' || !bytes.ContainsAny(line, " \t")):
		return false
	}
	listed := func(k int) bool {
		return 0 <= k && k < t.Len() && bytes.HasPrefix(bytes.TrimSpace(t.Line(k)), line[:min(len(line), 2)]) && Alike(t.Line(i), t.Line(k))
	}
	return !listed(i-1) || !listed(i+1)
}
