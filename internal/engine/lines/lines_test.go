package lines

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// Bytes next to "\n" in value are those that arithmetic on words could confuse.
var trickyText = rapid.Map(
	rapid.SliceOfN(rapid.SampledFrom([]string{"\n", "\x0b", "\x8a", "\x00", "word", strings.Repeat("\n", 70), strings.Repeat("x", 200)}), 0, 30),
	func(pieces []string) []byte { return []byte(strings.Join(pieces, "")) },
)

func TestLineWalksMatchPlainOnes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := trickyText.Draw(t, "text")
		for at := 1; at <= len(text); at++ {
			if got, want := Prev(text, at), bytes.LastIndexByte(text[:at-1], '\n')+1; got != want {
				t.Fatalf("Prev(%d) = %d, want %d", at, got, want)
			}
		}
		for n, want := 0, 0; n < Count(text)+2; n, want = n+1, Next(text, want) {
			if got := Skip(text, 0, n); got != want {
				t.Fatalf("Skip(%d) = %d, want %d", n, got, want)
			}
			if _, ok := Seek(text, 0, n); ok != (n <= bytes.Count(text, []byte("\n"))) {
				t.Fatalf("Seek(%d) reports %v", n, ok)
			}
		}
	})
}

func TestSharedEndsMatchPlainOnes(t *testing.T) {
	plain := func(a, b [][]byte) (size int) {
		for i := 0; i < min(len(a), len(b)) && bytes.Equal(a[i], b[i]); i++ {
			size += len(a[i])
		}
		return size
	}
	rapid.Check(t, func(t *rapid.T) {
		head, tail := trickyText.Draw(t, "head"), trickyText.Draw(t, "tail")
		a, b := slices.Concat(head, trickyText.Draw(t, "a"), tail), slices.Concat(head, trickyText.Draw(t, "b"), tail)
		linesA, linesB := slices.Collect(bytes.Lines(a)), slices.Collect(bytes.Lines(b))
		if got, want := SharedHead(a, b), plain(linesA, linesB); got != want {
			t.Fatalf("SharedHead = %d, want %d", got, want)
		}
		slices.Reverse(linesA)
		slices.Reverse(linesB)
		if got, want := SharedTail(a, b), plain(linesA, linesB); got != want {
			t.Fatalf("SharedTail = %d, want %d", got, want)
		}
	})
}
