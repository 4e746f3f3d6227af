package lcs

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// plainLength is the textbook dynamic program, which defines the right answer.
func plainLength(a, b []int32) int {
	row := make([]int, len(b)+1)
	for _, sym := range a {
		diagonal := 0
		for y := range b {
			best := max(row[y], row[y+1])
			if sym == b[y] {
				best = diagonal + 1
			}
			diagonal, row[y+1] = row[y+1], best
		}
	}
	return row[len(b)]
}

// keptBy returns the length of the common subsequence that changes leave.
func keptBy(t rapid.TB, a, b []int32, changes []Change) int {
	t.Helper()
	kept, x, y := 0, 0, 0
	for _, c := range append(changes, Change{A0: len(a), B0: len(b)}) {
		if !slices.Equal(a[x:c.A0], b[y:c.B0]) {
			t.Fatalf("a[%d:%d] and b[%d:%d] are kept, but differ", x, c.A0, y, c.B0)
		}
		kept, x, y = kept+c.A0-x, c.A1, c.B1
	}
	return kept
}

func random(r *rand.Rand, n int, symbols int32) []int32 {
	seq := make([]int32, n)
	for i := range seq {
		seq[i] = r.Int32N(symbols)
	}
	return seq
}

// edited returns seq with some stretches of up to span elements replaced.
func edited(r *rand.Rand, seq []int32, edits, span int, symbols int32) []int32 {
	seq = slices.Clone(seq)
	for range edits {
		at := r.IntN(len(seq) + 1)
		seq = slices.Replace(seq, at, min(at+r.IntN(span+1), len(seq)), random(r, r.IntN(span+1), symbols)...)
	}
	return seq
}

// drawPair returns related or unrelated sequences, often several strips wide.
func drawPair(t *rapid.T) (a, b []int32, symbols int) {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	alphabet := rapid.SampledFrom([]int32{1, 2, 4, 30, 1000}).Draw(t, "alphabet")
	longest := rapid.SampledFrom([]int{4, 20, 300, 900}).Draw(t, "longest")
	a = random(r, r.IntN(longest), alphabet)
	if r.IntN(2) == 0 {
		return a, random(r, r.IntN(longest), alphabet), int(alphabet)
	}
	return a, edited(r, a, r.IntN(20), 1+r.IntN(40), alphabet), int(alphabet)
}

// halving makes a whole strategy of one that finds a split, and checks the
// distances that the split claims.
func halving(t *rapid.T, s *solver, p problem, find func(problem) split) {
	if p = p.trim(); p.empty() {
		return
	}
	mid := find(p)
	before, after := p.between(point{}, mid.at), p.between(mid.at, p.end())
	s.table(before, before.size())
	s.table(after, after.size())
	b, a := before.outcome(), after.outcome()
	if b.Deleted+b.Inserted != mid.before || a.Deleted+a.Inserted != mid.after {
		t.Fatalf("the split %+v has %+v before it and %+v after", mid, b, a)
	}
}

func TestExactStrategiesMatchPlainProgram(t *testing.T) {
	strategies := map[string]func(*rapid.T, *solver, problem){
		"table":  func(_ *rapid.T, s *solver, p problem) { s.table(p, p.size()) },
		"sparse": func(_ *rapid.T, s *solver, p problem) { s.sparse(p) },
		"solve":  func(_ *rapid.T, s *solver, p problem) { s.solve(p, runSizes) },
		"myers": func(t *rapid.T, s *solver, p problem) {
			halving(t, s, p, func(p problem) split {
				mid, found := s.myers(p, 1<<40)
				if !found {
					t.Fatal("gave up within its budget")
				}
				return mid
			})
		},
		"hirschberg": func(t *rapid.T, s *solver, p problem) {
			halving(t, s, p, func(p problem) split { return s.hirschberg(p, unknown) })
		},
		"hirschberg in the narrowest band": func(t *rapid.T, s *solver, p problem) {
			halving(t, s, p, func(p problem) split {
				return s.hirschberg(p, int(p.size())-2*plainLength(p.a, p.b))
			})
		},
	}
	for name, strategy := range strategies {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			a, b, symbols := drawPair(t)
			s, p := newSolver(t.Context(), symbols, false), newProblem(a, b)
			strategy(t, s, p)
			s.release()
			if got, want := keptBy(t, a, b, p.changes()), plainLength(a, b); got != want {
				t.Fatalf("kept %d elements, want %d", got, want)
			}
		}))
	}
}

// sweptLength is plainLength for inputs too large for it: one sweep of the whole
// table, with no band and no choice of strategy.
func sweptLength(a, b []int32, symbols int) int {
	s := newSolver(context.Background(), symbols, true)
	defer s.release()
	return sum(s.lastColumn(a, b, band{deletions: len(a), insertions: len(b)}))
}

func TestSweepMatchesPlainProgram(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b, symbols := drawPair(t)
		if got, want := sweptLength(a, b, symbols), plainLength(a, b); got != want {
			t.Fatalf("length %d, want %d", got, want)
		}
	})
}

const hardSymbols = 1 << 16

// hardPairs returns inputs that are too large and too different for the
// default to be exact.
func hardPairs() map[string][2][]int32 {
	const n = 24_000
	r := rand.New(rand.NewPCG(1, 2))
	distinct := make([]int32, n)
	for i := range distinct {
		distinct[i] = int32(100 + i)
	}
	shuffled := slices.Clone(distinct)
	r.Shuffle(n, func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	letters, coins := random(r, n, 16), random(r, n, 2)
	periodic := slices.Repeat([]int32{0, 1, 2, 3, 1, 2, 4, 5}, n/8)
	zeros, ones := make([]int32, n/2), slices.Repeat([]int32{1}, n/3)
	noisy := func(seq []int32, edits int, symbols int32) []int32 { return edited(r, seq, edits, 2, symbols) }
	return map[string][2][]int32{
		"shuffled":          {distinct, shuffled},
		"unrelated":         {letters, random(r, n, 16)},
		"unrelated, uneven": {letters, random(r, n/3, 16)},
		"truncated":         {letters, noisy(letters[:n/2], 500, 16)},
		"long insertion":    {coins, noisy(slices.Concat(coins[:n/2], random(r, n/2, 2), coins[n/2:]), 300, 2)},
		"noisy and shifted": {letters, noisy(slices.Concat(letters[n/4:], random(r, n/4, 16)), 4000, 16)},
		"periodic":          {noisy(periodic, 600, 6), noisy(periodic, 600, 6)},
		"repeated":          {slices.Repeat(letters[:n/8], 8), noisy(slices.Repeat(letters[:n/8], 6), 900, 16)},
		"runs swapped":      {slices.Concat(zeros, ones), slices.Concat(ones, zeros)},
		"periodic block deleted": {
			slices.Concat(zeros, periodic[:n/2], letters[:300]), noisy(slices.Concat(periodic[:n/2], letters[:300]), 600, 6),
		},
		"block moved past periodic": {
			slices.Concat(distinct[:1000], noisy(periodic, 50, 6)), slices.Concat(periodic, distinct[:1000]),
		},
		"block moved past noise": {
			slices.Concat(distinct[:1000], noisy(letters, 3000, 16)), slices.Concat(letters, distinct[:1000]),
		},
	}
}

func TestHardPairs(t *testing.T) {
	for name, pair := range hardPairs() {
		t.Run(name, func(t *testing.T) {
			for _, p := range [][2][]int32{pair, {pair[1], pair[0]}} {
				a, b := p[0], p[1]
				fewest := len(a) + len(b) - 2*sweptLength(a, b, hardSymbols)
				if got := editsOf(t, a, b, true); got != fewest {
					t.Errorf("minimal: %d edits, want %d", got, fewest)
				}
				if got := editsOf(t, a, b, false); got > fewest+fewest/100 {
					t.Errorf("default: %d edits, want within 1%% of %d", got, fewest)
				}
			}
		})
	}
}

func editsOf(t *testing.T, a, b []int32, minimal bool) int {
	t.Helper()
	changes, err := Diff(t.Context(), a, b, hardSymbols, minimal)
	if err != nil {
		t.Fatal(err)
	}
	return len(a) + len(b) - 2*keptBy(t, a, b, changes)
}

// A fuse is a context that ends after it has been asked so many times.
type fuse struct {
	context.Context
	left int
}

func (f *fuse) Err() error {
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingLeavesNoTraceInLaterCalls(t *testing.T) {
	pairs := hardPairs()
	for _, name := range []string{"shuffled", "noisy and shifted", "periodic"} {
		a, b := pairs[name][0], pairs[name][1]
		for _, minimal := range []bool{false, true} {
			whole := &fuse{Context: t.Context(), left: 1 << 30}
			want, _ := Diff(whole, a, b, hardSymbols, minimal)
			for left := (1<<30 - whole.left) / 2; left > 0; left /= 3 {
				_, err := Diff(&fuse{Context: t.Context(), left: left}, a, b, hardSymbols, minimal)
				if !errors.Is(err, context.Canceled) {
					t.Fatalf("%s, cancelled after %d checks: error %v", name, left, err)
				}
			}
			if got, _ := Diff(t.Context(), a, b, hardSymbols, minimal); !reflect.DeepEqual(got, want) {
				t.Errorf("%s: the result differs after cancelled calls", name)
			}
		}
	}
}

func TestDoubts(t *testing.T) {
	for name, c := range map[string]struct {
		parts []Outcome
		want  []Doubt
	}{
		"a long run between": {[]Outcome{{Deleted: 50}, {Lead: 60, Kept: 60, Inserted: 50}}, nil},
		"only deletions":     {[]Outcome{{Deleted: 500}, {Lead: 10, Kept: 10, Deleted: 500}}, nil},
		"a short run between": {
			[]Outcome{{Kept: 9}, {Deleted: 50}, {Lead: 10, Kept: 10, Inserted: 50}}, []Doubt{{1, 3}},
		},
		"small edits within the moved block": {
			[]Outcome{{Inserted: 500}, {Lead: 30, Kept: 40, Deleted: 1}, {Lead: 30, Kept: 30, Deleted: 500}},
			[]Doubt{{0, 3}},
		},
		"overlapping doubts join": {
			[]Outcome{{Deleted: 50}, {Lead: 30, Kept: 30, Inserted: 50}, {Lead: 30, Kept: 30, Deleted: 50}},
			[]Doubt{{0, 3}},
		},
	} {
		if got := Doubts(c.parts); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
