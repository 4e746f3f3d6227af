package hunk

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// nextLine returns the end of the line that holds text[at].
func nextLine(text []byte, at int) int {
	if i := bytes.IndexByte(text[at:], '\n'); i >= 0 {
		return at + i + 1
	}
	return len(text)
}

// prevLine returns the start of the line that holds text[at-1].
func prevLine(text []byte, at int) int {
	// bytes.LastIndexByte reads a byte at a time; this reads eight.
	const newlines, low7 = 0x0a0a0a0a0a0a0a0a, 0x7f7f7f7f7f7f7f7f
	for at--; at >= 8; at -= 8 {
		w := binary.LittleEndian.Uint64(text[at-8:]) ^ newlines
		if zeros := ^((w&low7 + low7) | w | low7); zeros != 0 {
			return at - bits.LeadingZeros64(zeros)/8
		}
	}
	return bytes.LastIndexByte(text[:at], '\n') + 1
}

// skipLines returns the offset n lines after at, or the end of text.
func skipLines(text []byte, at, n int) int {
	// Counting is much faster than finding, and n lines take at least n bytes.
	for n > 64 && n < len(text)-at {
		at, n = at+n-1, n-bytes.Count(text[at:at+n-1], []byte{'\n'})
	}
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

func startsLine(text []byte, at int) bool { return at == 0 || text[at-1] == '\n' }

// chunk is how many bytes are compared at once in search of a difference.
const chunk = 128

// sharedHead returns the size of the whole lines that a and b both start with.
func sharedHead(a, b []byte) int {
	n, limit := 0, min(len(a), len(b))
	for n+chunk <= limit && bytes.Equal(a[n:n+chunk], b[n:n+chunk]) {
		n += chunk
	}
	for n < limit && a[n] == b[n] {
		n++
	}
	if n == len(a) && n == len(b) || startsLine(a, n) {
		return n
	}
	return prevLine(a, n)
}

// sharedTail returns the size of the whole lines that a and b both end with.
func sharedTail(a, b []byte) int {
	i, j := len(a), len(b)
	for min(i, j) >= chunk && bytes.Equal(a[i-chunk:i], b[j-chunk:j]) {
		i, j = i-chunk, j-chunk
	}
	for min(i, j) > 0 && a[i-1] == b[j-1] {
		i, j = i-1, j-1
	}
	if startsLine(a, i) && startsLine(b, j) {
		return len(a) - i
	}
	return len(a) - nextLine(a, i)
}
