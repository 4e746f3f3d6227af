package myers_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/myers"
)

// twoRows is the plain dynamic program for the Levenshtein distance.
func twoRows[T comparable](a, b []T) int {
	above, row := make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range above {
		above[j] = j
	}
	for i, x := range a {
		row[0] = i + 1
		for j, y := range b {
			cost := 1
			if x == y {
				cost = 0
			}
			row[j+1] = min(above[j]+cost, above[j+1]+1, row[j]+1)
		}
		above, row = row, above
	}
	return above[len(b)]
}

// commonLength is the plain dynamic program for the longest common subsequence.
func commonLength(a, b []int, equal func(x, y int) bool) int {
	above, row := make([]int, len(b)+1), make([]int, len(b)+1)
	for _, x := range a {
		for j, y := range b {
			row[j+1] = max(above[j+1], row[j])
			if equal(x, y) {
				row[j+1] = above[j] + 1
			}
		}
		above, row = row, above
	}
	return above[len(b)]
}

func identical(x, y int) bool { return x == y }

// drawPair draws two sequences, unrelated or one made from the other by edits
// of single elements or of blocks, with lengths around multiples of 64.
func drawPair(t *rapid.T) (a, b []int) {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	symbols := rapid.SampledFrom([]int{1, 2, 4, 26, 1000}).Draw(t, "symbols")
	lengths := rapid.SampledFrom([]int{0, 3, 10, 62, 126, 190, 300, 1000})
	random := func(n int) []int {
		s := make([]int, n)
		for i := range s {
			s[i] = r.IntN(symbols)
		}
		return s
	}
	a = random(lengths.Draw(t, "old") + r.IntN(5))
	if rapid.Bool().Draw(t, "unrelated") {
		return a, random(lengths.Draw(t, "new") + r.IntN(5))
	}
	b = slices.Clone(a)
	block := rapid.SampledFrom([]int{2, 5, 100}).Draw(t, "block")
	for range r.IntN(200/block + 1) {
		i := r.IntN(len(b) + 1)
		b = slices.Replace(b, i, min(i+r.IntN(block), len(b)), random(r.IntN(block))...)
	}
	return a, b
}

// costOf checks that script is well formed and turns a into b, and returns the
// number of its steps that change something.
func costOf(t rapid.TB, script myers.Script, a, b []int, equal func(x, y int) bool) int {
	t.Helper()
	rank := map[myers.Op]int{myers.Substitute: 1, myers.Delete: 2, myers.Insert: 3}
	for i, e := range script {
		if e.OldStart == e.OldEnd && e.NewStart == e.NewEnd {
			t.Fatalf("edit %d is empty: %v", i, script)
		}
		if i > 0 && (e.Op == script[i-1].Op || e.Op != myers.Equal && rank[e.Op] < rank[script[i-1].Op]) {
			t.Fatalf("edit %d is out of order: %v", i, script)
		}
	}
	x, y, cost := 0, 0, 0
	for s := range script.Steps() {
		if s.Old != x || s.New != y {
			t.Fatalf("step %v, want it at %d, %d", s, x, y)
		}
		if s.Op == myers.Equal && !equal(a[x], b[y]) || s.Op == myers.Substitute && equal(a[x], b[y]) {
			t.Fatalf("step %v pairs %d with %d", s, a[x], b[y])
		}
		if s.Op != myers.Insert {
			x++
		}
		if s.Op != myers.Delete {
			y++
		}
		if s.Op != myers.Equal {
			cost++
		}
	}
	if x != len(a) || y != len(b) {
		t.Fatalf("the script ends at %d, %d, want %d, %d", x, y, len(a), len(b))
	}
	return cost
}

func TestDistanceAndLCS(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawPair(t)
		want := commonLength(a, b, identical)
		if got := myers.Distance(a, b); got != len(a)+len(b)-2*want {
			t.Fatalf("Distance = %d, want %d", got, len(a)+len(b)-2*want)
		}
		common := myers.LCS(a, b)
		if len(common) != want || commonLength(common, a, identical) != want || commonLength(common, b, identical) != want {
			t.Fatalf("LCS = %v, want a common subsequence of length %d", common, want)
		}
	})
}

func TestLevenshtein(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawPair(t)
		want := twoRows(a, b)
		if got := myers.Levenshtein(a, b); got != want {
			t.Fatalf("Levenshtein = %d, want %d", got, want)
		}
		for _, limit := range []int{-1, 0, 1, want / 2, want - 1, want, want + 1, 3 * want} {
			if got, ok := myers.LevenshteinWithin(a, b, limit); got != min(want, limit+1) || ok != (want <= limit) {
				t.Fatalf("within %d: got %d, %v for a distance of %d", limit, got, ok, want)
			}
		}
	})
}

func TestAlign(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawPair(t)
		script, err := myers.Align(t.Context(), a, b)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := costOf(t, script, a, b, identical), twoRows(a, b); got != want {
			t.Fatalf("the alignment costs %d, want %d", got, want)
		}
	})
}

// A table of the alphabet times the length would need 5 GB here.
func TestAlignLongDistinct(t *testing.T) {
	a := rand.New(rand.NewPCG(1, 1)).Perm(200_000)
	b := slices.Clone(a)
	for i := 0; i < len(b); i += 1000 {
		b[i] = -1
	}
	script, err := myers.Align(t.Context(), a, b)
	if err != nil {
		t.Fatal(err)
	}
	if cost, d := costOf(t, script, a, b, identical), myers.Levenshtein(a, b); cost != 200 || d != 200 {
		t.Errorf("the alignment costs %d and the distance is %d, want 200", cost, d)
	}
}

func TestAlignStopsWithContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := myers.Align(ctx, []byte("kitten"), []byte("sitting")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want %v", err, context.Canceled)
	}
}

func TestDiffFuncIsShortest(t *testing.T) {
	near := func(x, y int) bool { return x-y <= 1 && y-x <= 1 } // not transitive
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawPair(t)
		for _, equal := range []func(x, y int) bool{identical, near} {
			got := costOf(t, myers.DiffFunc(a, b, equal), a, b, equal)
			if want := len(a) + len(b) - 2*commonLength(a, b, equal); got != want {
				t.Fatalf("the script has %d edits, want %d", got, want)
			}
		}
	})
}

func TestDiffFuncPastItsBound(t *testing.T) {
	a, b := make([]int, 9000), make([]int, 9000)
	for i := range a {
		if i%2 == 0 {
			a[i], b[i] = i+1, i+1
		} else {
			a[i], b[i] = 0, -1
		}
	}
	if got := costOf(t, myers.DiffFunc(a, b, identical), a, b, identical); got != 9000 {
		t.Errorf("the script has %d edits, want 9000", got)
	}
}

func TestDiffBy(t *testing.T) {
	parity := func(x int) int { return x % 2 }
	rapid.Check(t, func(t *rapid.T) {
		small := rapid.SliceOfN(rapid.IntRange(0, 9), 0, 30)
		a, b := small.Draw(t, "old"), small.Draw(t, "new")
		equal := func(x, y int) bool { return parity(x) == parity(y) }
		got := costOf(t, myers.DiffBy(a, b, parity), a, b, equal)
		if want := len(a) + len(b) - 2*commonLength(a, b, equal); got != want {
			t.Fatalf("the script has %d edits, want %d", got, want)
		}
	})
}
