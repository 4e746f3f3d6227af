package transport

import (
	"bytes"
	"strings"
)

const (
	// gitReset is how git ends a colour. Other tools spell it with a zero.
	gitReset = "\x1b[m"
	// clearLine is what a pager may put at the end of each line.
	clearLine = "\x1b[K"
)

// escapeLen returns the length of the escape that starts b, if it sets a
// colour or clears the rest of the line, and otherwise 0.
func escapeLen(b []byte) int {
	if len(b) < len(gitReset) || b[0] != '\x1b' || b[1] != '[' {
		return 0
	}
	for i := 2; i < len(b); i++ {
		switch c := b[i]; {
		case c == 'm' || c == 'K':
			return i + 1
		case c < '0' || c > ';':
			return 0
		}
	}
	return 0
}

// cutEscapes splits b after the escapes that it starts with.
func cutEscapes(b []byte) (escapes, rest []byte) {
	rest = b
	for n := escapeLen(rest); n > 0; n = escapeLen(rest) {
		rest = rest[n:]
	}
	return b[:len(b)-len(rest)], rest
}

// unpaintHeader returns a header line without any escapes, and those that came
// last in it, which are how its painter ends a colour.
func unpaintHeader(line []byte) (text []byte, reset string) {
	text = make([]byte, 0, len(line))
	var last []byte
	for len(line) > 0 {
		if escapes, rest := cutEscapes(line); len(escapes) > 0 {
			last, line = escapes, rest
		} else {
			text, line = append(text, line[0]), line[1:]
		}
	}
	return text, string(last)
}

// unpaint takes the painter's escapes off a line of a hunk. They stand in
// known places, and any others belong to the file.
func unpaint(line []byte, indent int, reset string) []byte {
	if bytes.IndexByte(line, '\x1b') < 0 {
		return line
	}
	out := make([]byte, 0, len(line))
	for len(out) < indent && len(line) > 0 && (line[0] == ' ' || line[0] == '\t') {
		out, line = append(out, line[0]), line[1:]
	}
	colour, line := cutEscapes(line)
	if len(line) == 0 || line[0] == '@' || line[0] == '\\' {
		text, _ := unpaintHeader(line)
		return append(out, text...)
	}
	text := bytes.TrimRight(line, "\r")
	crs := line[len(text):]
	if rest, ok := strings.CutSuffix(reset, clearLine); ok && rest != "" {
		text, reset = bytes.TrimSuffix(text, []byte(clearLine)), rest
	}
	return append(appendUnpainted(out, text, colour, reset), crs...)
}

// appendUnpainted appends line, from which its opening colour has been cut.
func appendUnpainted(out, line, colour []byte, reset string) []byte {
	switch {
	case len(line) == 0, len(colour) == 0 && reset != gitReset: // only git ends what it has not begun
		return append(out, line...)
	case hasPrefix(colour, mercurialColour):
		line = joinSpans(line, reset)
	case highlighted(line, colour):
		for _, again := range []string{string(colour), reverseOf(colour)} {
			line = bytes.ReplaceAll(line, []byte(gitReset+again), nil)
		}
	default:
		if text, ok := appendSpans(append(out, line[0]), line[1:], colour, []byte(reset)); ok {
			return text
		}
	}
	return append(out, trimReset(line, reset)...)
}

// highlighted reports whether mkpatch has marked words of a line in reverse video.
func highlighted(line, colour []byte) bool {
	return len(colour) > len(gitReset) && bytes.Contains(line, []byte(gitReset+reverseOf(colour)))
}

func reverseOf(colour []byte) string { return "\x1b[7;" + string(colour[len("\x1b["):]) }

// mercurialColour is how each of Mercurial's colours starts.
const mercurialColour = "\x1b[0;"

// joinSpans takes out the escapes with which Mercurial breaks off a colour at
// tabs and at trailing white space, and takes one up again.
func joinSpans(line []byte, reset string) []byte {
	var out []byte
	for {
		span, rest, found := bytes.Cut(line, []byte(reset))
		if out = append(out, span...); !found {
			return out
		}
		next := bytes.TrimLeft(rest, "\t")
		if !hasPrefix(next, mercurialColour) {
			out, line = append(out, reset...), rest
			continue
		}
		out, line = append(out, rest[:len(rest)-len(next)]...), next[escapeLen(next):]
	}
}

func trimReset(text []byte, reset string) []byte {
	for _, end := range []string{reset, gitReset, "\x1b[0m", "\x1b[0;0m", "\x1b[39m"} {
		if rest, ok := bytes.CutSuffix(text, []byte(end)); ok {
			return rest
		}
	}
	return text
}

// appendSpans appends the text of a line that git painted in pieces to show
// errors in white space: the marker, the indentation, the text in the marker's
// colour, and trailing white space. The line comes without its marker.
func appendSpans(out, line, colour, reset []byte) ([]byte, bool) {
	line, ok := bytes.CutPrefix(line, reset)
	if !ok {
		return nil, false
	}
	for space, rest := cutSpace(line, reset); len(space) > 0; space, rest = cutSpace(line, reset) {
		out, line = append(out, space...), rest
	}
	if len(line) == 0 {
		return out, true
	}
	var trailing []byte
	if i := bytes.LastIndex(bytes.TrimSuffix(line, reset), reset); i >= 0 {
		i += len(reset)
		if space, rest := cutSpace(line[i:], reset); len(rest) == 0 {
			line, trailing = line[:i], space
		}
	}
	line, opened := bytes.CutPrefix(line, colour)
	line, closed := bytes.CutSuffix(line, reset)
	return append(append(out, line...), trailing...), opened && closed
}

// cutSpace splits off leading white space that is bare or has its own colour.
func cutSpace(b, reset []byte) (space, rest []byte) {
	n := escapeLen(b)
	rest = bytes.TrimLeft(b[n:], " \t\r")
	space = b[n : len(b)-len(rest)]
	if n == 0 {
		return space, rest
	}
	if rest, ok := bytes.CutPrefix(rest, reset); ok && len(space) > 0 {
		return space, rest
	}
	return nil, b
}
