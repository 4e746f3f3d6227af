package stanza

import "bytes"

// Opens reports whether line i opens a block: the words after it are indented more.
func Opens(t Text, i int) bool {
	const lookahead = 3
	for k := i + 1; k <= i+lookahead && k < t.Len(); k++ {
		if line := t.Line(k); Wordy(line) {
			return Indent(line) > Indent(t.Line(i))
		}
	}
	return false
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
	return line[n] == '}' || StartsName(line[n]) && (n > 0 || !label)
}

// StartsName reports whether diff -p takes a line that starts with c for a heading.
func StartsName(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c == '$' }
