package myers_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/myers"
)

// stepsNearChanges defines Hunks: a step is shown if a change is at most context
// steps away, and each stretch of shown steps is a hunk.
func stepsNearChanges(script myers.Script, context int) (groups [][]myers.Step) {
	steps := slices.Collect(script.Steps())
	context = min(max(context, 0), len(steps))
	open := false
	for i, step := range steps {
		near := steps[max(i-context, 0):min(i+context+1, len(steps))]
		shown := slices.ContainsFunc(near, func(s myers.Step) bool { return s.Op != myers.Equal })
		if shown && !open {
			groups = append(groups, nil)
		}
		if open = shown; shown {
			groups[len(groups)-1] = append(groups[len(groups)-1], step)
		}
	}
	return groups
}

func TestHunksShowWhatIsNearAChange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old := rapid.SliceOfN(rapid.IntRange(0, 9), 0, 40).Draw(t, "old")
		new := slices.Clone(old)
		for range rapid.IntRange(0, 4).Draw(t, "edits") {
			at := rapid.IntRange(0, len(new)).Draw(t, "at")
			end := min(at+rapid.IntRange(0, 2).Draw(t, "removed"), len(new))
			new = slices.Replace(new, at, end, rapid.SliceOfN(rapid.IntRange(0, 9), 0, 2).Draw(t, "added")...)
		}
		script := myers.Diff(old, new)
		if rapid.Bool().Draw(t, "substitutions") {
			script, _ = myers.Align(t.Context(), old, new)
		}
		context := rapid.SampledFrom([]int{-1, 0, 1, 2, 3, math.MaxInt}).Draw(t, "context")
		var got [][]myers.Step
		var rebuilt []int
		at := 0
		for _, h := range script.Hunks(context) {
			got = append(got, slices.Collect(h.Edits.Steps()))
			rebuilt, at = slices.Concat(rebuilt, old[at:h.OldStart], new[h.NewStart:h.NewEnd]), h.OldEnd
		}
		if want := stepsNearChanges(script, context); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %v, want %v", got, want)
		}
		if rebuilt = append(rebuilt, old[at:]...); !slices.Equal(rebuilt, new) {
			t.Fatalf("the ranges give %v, want %v", rebuilt, new)
		}
	})
}
