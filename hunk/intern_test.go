package hunk

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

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
