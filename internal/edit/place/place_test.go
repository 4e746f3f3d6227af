package place

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
)

var usual = Options{Fuzz: 2, MaxOffset: math.MaxInt}

func diff(t rapid.TB, old, new []byte, lines int) []hunk.Hunk {
	t.Helper()
	hunks, err := hunk.Diff(context.Background(), old, new, &hunk.Options{Context: &lines})
	if err != nil {
		t.Fatal(err)
	}
	return hunks
}

func TestFastPathAgreesWithSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Files(t, false)
		around := rapid.IntRange(0, 4).Draw(t, "context")
		hunks := diff(t, old, new, around)
		if stated, ok := Stated(old, hunks); !ok || !bytes.Equal(match.Append(nil, old, stated.Splices), new) {
			t.Fatalf("the hunks do not give %q at their stated lines", new)
		}
		if res, ok := asStated(old, hunks); !ok || res.Count(Present) > 0 {
			return
		}
		if got := match.Append(nil, old, Hunks(old, hunks, usual).Splices); !bytes.Equal(got, new) {
			t.Fatalf("placing gives %q, want %q", got, new)
		}
		if around < 2 {
			return // A hunk that repeats the lines above it is then told from them only by its stated line.
		}
		if got := match.Append(nil, old, searchAll(old, hunks, usual).Splices); !bytes.Equal(got, new) {
			t.Fatalf("the search gives %q, want %q", got, new)
		}
	})
}

// With lines that are all different, the right result is known whatever was
// inserted around the hunks.
func TestDriftNeverGivesAWrongFile(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var old, new, target, want []byte
		for i := range 40 {
			line := fmt.Appendf(nil, "line %d\n", i)
			var local, changed []byte = nil, line
			switch rapid.IntRange(0, 11).Draw(t, "fate") {
			case 8:
				changed = nil
			case 9:
				changed = fmt.Appendf(nil, "changed %d\n", i)
			case 10:
				changed = fmt.Appendf(nil, "line %d\nadded %d\n", i, i)
			case 11:
				local = fmt.Appendf(nil, "local %d\n", i)
			}
			old, new = append(old, line...), append(new, changed...)
			target, want = slices.Concat(target, line, local), slices.Concat(want, changed, local)
		}
		hunks := diff(t, old, new, 3)
		placed := Hunks(target, hunks, usual)
		if placed.Count(Present) > 0 {
			t.Fatalf("hunks pass for present in %q", target)
		}
		if placed.Count(Fits) < len(hunks) {
			return
		}
		if got := match.Append(nil, target, placed.Splices); !bytes.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
		if again := Hunks(want, hunks, usual); again.Count(Fits) > 0 {
			t.Fatalf("hunks fit a second time in %q", want)
		}
	})
}

// BenchmarkScaling shows what ten times the lines and hunks cost, where
// every hunk has to be searched for.
func BenchmarkScaling(b *testing.B) {
	shapes := []struct {
		name string
		line func(i int) string
	}{
		{"distinct", func(i int) string { return fmt.Sprintf("line %d\n", i) }},
		{"sixteen", func(i int) string { return fmt.Sprintf("line %d\n", match.FoldNewline.Hash(fmt.Append(nil, i))%16) }},
		{"equal", func(int) string { return "line\n" }},
	}
	for _, shape := range shapes {
		for _, n := range []int{100_000, 1_000_000} {
			var target []byte
			var hunks []hunk.Hunk
			for i := 0; i < n; i += 100 {
				text := func(from, to int) (out []byte) {
					for k := from; k < to; k++ {
						out = append(out, shape.line(i+k)...)
					}
					return out
				}
				hunks = append(hunks, hunk.Hunk{OldStart: i + 50, NewStart: i + 50, Runs: []hunk.Run{
					{Op: hunk.Equal, Text: text(50, 53)},
					{Op: hunk.Delete, Text: text(53, 54)},
					{Op: hunk.Insert, Text: []byte("new\n")},
					{Op: hunk.Equal, Text: text(54, 57)},
				}})
			}
			for i := range n {
				if target = append(target, shape.line(i)...); i%100 == 51 {
					target = append(target, "local\n"...)
				}
			}
			b.Run(fmt.Sprint(shape.name, "/", n), func(b *testing.B) {
				for b.Loop() {
					Hunks(target, hunks, usual)
				}
			})
		}
	}
}
