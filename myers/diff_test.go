package myers_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sergi/go-diff/diffmatchpatch"
	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/myers"
)

// checkedCost checks all that a Script promises, and returns how many elements it
// deletes and inserts.
func checkedCost[T comparable](t rapid.TB, old, new []T, script myers.Script) int {
	t.Helper()
	cost, x, y := 0, 0, 0
	for i, e := range script {
		if e.OldStart != x || e.NewStart != y {
			t.Fatalf("edit %d is %+v, want it to start at %d and %d", i, e, x, y)
		}
		if i > 0 && (e.Op == script[i-1].Op || e.Op == myers.Delete && script[i-1].Op == myers.Insert) {
			t.Fatalf("%+v follows %+v", e, script[i-1])
		}
		from, to := old[x:e.OldEnd], new[y:e.NewEnd]
		switch {
		case e.Op == myers.Equal && len(from) > 0 && slices.Equal(from, to):
		case e.Op == myers.Delete && len(from) > 0 && len(to) == 0,
			e.Op == myers.Insert && len(from) == 0 && len(to) > 0:
			cost += len(from) + len(to)
		default:
			t.Fatalf("edit %d is %+v, over %v and %v", i, e, from, to)
		}
		x, y = e.OldEnd, e.NewEnd
	}
	if x != len(old) || y != len(new) {
		t.Fatalf("the script ends at %d and %d, want %d and %d", x, y, len(old), len(new))
	}
	return cost
}

// costByTable is the textbook dynamic program.
func costByTable(old, new []rune) int {
	row := make([]int, len(new)+1)
	for y := range row {
		row[y] = y
	}
	for x := range old {
		diagonal := row[0]
		row[0] = x + 1
		for y := range new {
			cost := min(row[y], row[y+1]) + 1
			if old[x] == new[y] {
				cost = diagonal
			}
			diagonal, row[y+1] = row[y+1], cost
		}
	}
	return row[len(new)]
}

// costBySergi is the cost of sergi/go-diff's script, which is a shortest one
// when it has no time limit.
func costBySergi(old, new []rune) int {
	dmp := diffmatchpatch.New()
	dmp.DiffTimeout = 0
	cost := 0
	for _, d := range dmp.DiffMainRunes(old, new, false) {
		if d.Type != diffmatchpatch.DiffEqual {
			cost += len([]rune(d.Text))
		}
	}
	return cost
}

func randomLetters(r *rand.Rand, n int, alphabet int32) []rune {
	letters := make([]rune, n)
	for i := range letters {
		letters[i] = 'a' + r.Int32N(alphabet)
	}
	return letters
}

func TestScriptsAreShortest(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		alphabet := rapid.SampledFrom([]int32{1, 2, 5, 26, 400}).Draw(t, "alphabet")
		longest := rapid.SampledFrom([]int{3, 12, 80, 700}).Draw(t, "longest")
		old, new := randomLetters(r, r.IntN(longest), alphabet), randomLetters(r, r.IntN(longest), alphabet)

		want := costByTable(old, new)
		if sergi := costBySergi(old, new); sergi != want {
			t.Fatalf("the oracles disagree: %d by table, %d by sergi/go-diff", want, sergi)
		}
		minimal, err := myers.Minimal(ctx, old, new)
		if got := checkedCost(t, old, new, minimal); got != want || err != nil {
			t.Fatalf("Minimal costs %d, with error %v; want %d", got, err, want)
		}
		if got := checkedCost(t, old, new, myers.Diff(old, new)); got != want {
			t.Fatalf("Diff costs %d, want %d", got, want)
		}
	})
}

func TestDiffIsShortestUpToItsStatedSize(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	old, new := randomLetters(r, 8192, 16), randomLetters(r, 8192, 16)
	if got, want := checkedCost(t, old, new, myers.Diff(old, new)), costByTable(old, new); got != want {
		t.Errorf("Diff costs %d, want %d", got, want)
	}
}

func TestDiffNeverKeepsNaN(t *testing.T) {
	seq := []float64{1, math.NaN(), 2, math.NaN()}
	if got := checkedCost(t, seq, seq, myers.Diff(seq, seq)); got != 4 {
		t.Errorf("Diff costs %d, want 4", got)
	}
}

func TestMinimalStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	script, err := myers.Minimal(ctx, []byte("kitten"), []byte("sitting"))
	if script != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("Minimal = %v, %v; want no script and context.Canceled", script, err)
	}
}
