package hunk

import "bytes"

// nextLine returns the end of the line that holds text[at].
func nextLine(text []byte, at int) int {
	if i := bytes.IndexByte(text[at:], '\n'); i >= 0 {
		return at + i + 1
	}
	return len(text)
}

// prevLine returns the start of the line that holds text[at-1].
func prevLine(text []byte, at int) int {
	return bytes.LastIndexByte(text[:at-1], '\n') + 1
}

// skipLines returns the offset n lines after at, or the end of text.
func skipLines(text []byte, at, n int) int {
	for ; n > 0 && at < len(text); n-- {
		at = nextLine(text, at)
	}
	return at
}

// backLines returns the offset n lines before at, or 0.
func backLines(text []byte, at, n int) int {
	for ; n > 0 && at > 0; n-- {
		at = prevLine(text, at)
	}
	return at
}

func countLines(text []byte) int { return Run{Text: text}.Len() }
