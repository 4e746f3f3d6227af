// Package lines moves about in a text by lines, without splitting it. A place is
// a byte offset. A line includes its "\n", which the last one may lack.
package lines

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/mkpatch/mkpatch/internal/sys/same"
)

// Next returns the end of the line that holds text[at].
func Next(text []byte, at int) int {
	if i := bytes.IndexByte(text[at:], '\n'); i >= 0 {
		return at + i + 1
	}
	return len(text)
}

// Prev returns the start of the line that holds text[at-1].
func Prev(text []byte, at int) int {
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

// Seek returns the offset after the nth "\n" from at. If there are fewer, it
// returns the end of text and false. For a negative n it returns at and false.
func Seek(text []byte, at, n int) (int, bool) {
	// Counting is much faster than finding, and n lines take at least n bytes.
	for n > 8 {
		size := min(max(n-1, 256), len(text)-at)
		count := bytes.Count(text[at:at+size], []byte{'\n'})
		if size == 0 || count >= n {
			break
		}
		at, n = at+size, n-count
	}
	for ; n > 0; n-- {
		i := bytes.IndexByte(text[at:], '\n')
		if i < 0 {
			return len(text), false
		}
		at += i + 1
	}
	return at, n == 0
}

// Skip returns the offset n lines after at, or the end of text.
func Skip(text []byte, at, n int) int {
	at, _ = Seek(text, at, n)
	return at
}

// Back returns the offset n lines before at, or 0.
func Back(text []byte, at, n int) int {
	for ; n > 0 && at > 0; n-- {
		at = Prev(text, at)
	}
	return at
}

// First returns the first line of text.
func First(text []byte) []byte { return text[:Next(text, 0)] }

// Last returns the last line of text.
func Last(text []byte) []byte { return text[Back(text, len(text), 1):] }

// Count returns the number of lines in text.
func Count(text []byte) int {
	n := bytes.Count(text, []byte{'\n'})
	if !startsLine(text, len(text)) {
		n++
	}
	return n
}

func startsLine(text []byte, at int) bool { return at == 0 || text[at-1] == '\n' }

// SharedHead returns the size of the whole lines that a and b both start with.
func SharedHead(a, b []byte) int {
	n := same.Start(a, b)
	if n == len(a) && n == len(b) || startsLine(a, n) {
		return n
	}
	return Prev(a, n)
}

// SharedTail returns the size of the whole lines that a and b both end with.
func SharedTail(a, b []byte) int {
	n := same.End(a, b)
	if startsLine(a, len(a)-n) && startsLine(b, len(b)-n) {
		return n
	}
	return len(a) - Next(a, len(a)-n)
}
