package hunk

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
			if got, want := prevLine(text, at), bytes.LastIndexByte(text[:at-1], '\n')+1; got != want {
				t.Fatalf("prevLine(%d) = %d, want %d", at, got, want)
			}
		}
		for n, want := 0, 0; n < countLines(text)+2; n, want = n+1, nextLine(text, want) {
			if got := skipLines(text, 0, n); got != want {
				t.Fatalf("skipLines(%d) = %d, want %d", n, got, want)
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
		if got, want := sharedHead(a, b), plain(linesA, linesB); got != want {
			t.Fatalf("sharedHead = %d, want %d", got, want)
		}
		slices.Reverse(linesA)
		slices.Reverse(linesB)
		if got, want := sharedTail(a, b), plain(linesA, linesB); got != want {
			t.Fatalf("sharedTail = %d, want %d", got, want)
		}
	})
}

func TestLinesWithOneHashStayApart(t *testing.T) {
	in := interner{old: []byte("a\nb\na\n"), new: []byte("c\nb\nb"), starts: []int{0, 2, 4, 6, 8, 10, 11}, slots: make([]slot, 7)}
	// This hash starts at the last slot, so the probes also wrap around.
	in.add(slices.Repeat([]uint32{1<<32 - 1}, 6))
	if want := []int32{0, 1, 0, 3, 1, 5}; !slices.Equal(in.symbols, want) {
		t.Errorf("symbols %v, want %v", in.symbols, want)
	}
}

func TestSymbolsAreThoseOfAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Texts that are made of the same pieces share runs of lines.
		piece := rapid.SampledFrom([]string{"a\n", "b\n", "a", "1\n2\n3\n4\n5\n6\n7\n", "3\n4\n5\nb\n", strings.Repeat("a\n", batch)})
		old := []byte(strings.Join(rapid.SliceOfN(piece, 1, 12).Draw(t, "old"), ""))
		new := []byte(strings.Join(rapid.SliceOfN(piece, 1, 12).Draw(t, "new"), ""))
		var in interner
		if err := in.load(t.Context(), old, new); err != nil {
			t.Fatal(err)
		}
		lines := slices.AppendSeq(slices.Collect(bytes.Lines(old)), bytes.Lines(new))
		if len(in.symbols) != len(lines) {
			t.Fatalf("%d symbols for %d lines", len(in.symbols), len(lines))
		}
		first := map[string]int32{}
		for i, line := range lines {
			if _, seen := first[string(line)]; !seen {
				first[string(line)] = int32(i)
			}
			if got := in.line(int32(i)); !bytes.Equal(got, line) || in.symbols[i] != first[string(line)] {
				t.Fatalf("line %d is %q with symbol %d; want %q with %d", i, got, in.symbols[i], line, first[string(line)])
			}
		}
	})
}
