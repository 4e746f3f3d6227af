package hunk_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sergi/go-diff/diffmatchpatch"

	"github.com/mkpatch/mkpatch/hunk"
)

// BenchmarkDiff compares lines beside sergi/go-diff, which has no time limit
// here and so changes the fewest. Each reports its changed lines.
func BenchmarkDiff(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	small, large, json := program(r, 500), program(r, 50_000), records(r, 50_000)
	order := r.Perm(5000)
	value := func(int) string { return fmt.Sprint("value ", r.IntN(16)) }
	for _, c := range []struct{ name, old, new string }{
		{"small", small, revised(r, small, 100)},
		{"large", large, revised(r, large, 100)},
		{"repetitive", json, revised(r, json, 100)},
		{"random", generated(5000, value), generated(5000, value)},
		{
			"shuffled",
			generated(5000, func(i int) string { return fmt.Sprint(i) }),
			generated(5000, func(i int) string { return fmt.Sprint(order[i]) }),
		},
	} {
		b.Run("input="+c.name+"/by=hunk", func(b *testing.B) { benchmarkHunks(b, []byte(c.old), []byte(c.new)) })
		b.Run("input="+c.name+"/by=sergi", func(b *testing.B) { benchmarkSergi(b, c.old, c.new) })
	}
}

func benchmarkHunks(b *testing.B, old, new []byte) {
	b.ReportAllocs()
	var hunks []hunk.Hunk
	for b.Loop() {
		var err error
		if hunks, err = hunk.Diff(b.Context(), old, new, nil); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(changedLines(hunks)), "lines")
}

func benchmarkSergi(b *testing.B, old, new string) {
	b.ReportAllocs()
	dmp := diffmatchpatch.New()
	dmp.DiffTimeout = 0
	var diffs []diffmatchpatch.Diff
	for b.Loop() {
		oldRunes, newRunes, lines := dmp.DiffLinesToRunes(old, new)
		diffs = dmp.DiffCharsToLines(dmp.DiffMainRunes(oldRunes, newRunes, false), lines)
	}
	changed := 0
	for _, d := range diffs {
		if d.Type != diffmatchpatch.DiffEqual {
			changed += strings.Count(d.Text, "\n")
		}
	}
	b.ReportMetric(float64(changed), "lines")
}
