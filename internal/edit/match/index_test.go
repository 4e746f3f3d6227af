package match

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestOccurrencesAgreeWithScan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		words := rapid.SliceOfN(rapid.SampledFrom([]string{"a\n", "b\n"}), 1, 40).Draw(t, "words")
		ix := NewIndex(NewText([]byte(strings.Repeat(strings.Join(words, ""), 20))), 0)
		line := rapid.IntRange(-2, ix.Len()+2)
		from, near, lo, hi := rapid.IntRange(0, ix.Len()-1).Draw(t, "from"), line.Draw(t, "near"), line.Draw(t, "lo"), line.Draw(t, "hi")
		sought := ix.Hashes[from:min(from+rapid.IntRange(1, 20).Draw(t, "length"), ix.Len())]
		var want []int
		for at := min(hi, ix.Len()-len(sought)); at >= max(lo, 0); at-- {
			if slices.Equal(ix.Hashes[at:at+len(sought)], sought) {
				want = append(want, at)
			}
		}
		slices.SortStableFunc(want, func(a, b int) int { return max(a-near, near-a) - max(b-near, near-b) })
		if got := slices.Collect(ix.Occurrences(sought, near, lo, hi)); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
