package myers_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/mkpatch/mkpatch/myers"
)

// BenchmarkDiff compares unrelated letters. sergi/go-diff has no time limit
// here, so its script is a shortest one too.
func BenchmarkDiff(b *testing.B) {
	for _, n := range []int{10, 1000, 20_000} {
		r := rand.New(rand.NewPCG(1, 2))
		old, new := randomLetters(r, n, 16), randomLetters(r, n, 16)
		run := func(name string, diff func() myers.Script) {
			b.Run(fmt.Sprintf("n=%d/by=%s", n, name), func(b *testing.B) {
				var script myers.Script
				for b.Loop() {
					script = diff()
				}
				b.ReportMetric(float64(checkedCost(b, old, new, script)), "edits")
			})
		}
		run("default", func() myers.Script { return myers.Diff(old, new) })
		run("minimal", func() myers.Script {
			script, _ := myers.Minimal(b.Context(), old, new) // checkedCost notices a failure
			return script
		})
		b.Run(fmt.Sprintf("n=%d/by=sergi", n), func(b *testing.B) {
			edits := 0
			for b.Loop() {
				edits = costBySergi(old, new)
			}
			b.ReportMetric(float64(edits), "edits")
		})
	}
}
