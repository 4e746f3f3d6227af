package myers_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/myers"
)

func TestDiffKeepsOnlyEqualElements(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		gen := rapid.SliceOf(rapid.ByteRange('a', 'c'))
		old, new := gen.Draw(t, "old"), gen.Draw(t, "new")
		for _, e := range myers.Diff(old, new) {
			if e.Op == myers.Equal && string(old[e.OldStart:e.OldEnd]) != string(new[e.NewStart:e.NewEnd]) {
				t.Fatalf("%+v is not equal", e)
			}
		}
	})
}
