package patch_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/aymanbagabas/go-udiff"
	"github.com/sergi/go-diff/diffmatchpatch"

	"github.com/mkpatch/mkpatch/patch"
)

func TestDiffTextIsAlwaysPlain(t *testing.T) {
	const names = "--- want\n+++ got\n"
	for _, c := range []struct{ name, old, new, want string }{
		{"equal", "a\n", "a\n", ""},
		{"both empty", "", "", ""},
		{"from nothing", "", "a\n", names + "@@ -0,0 +1 @@\n+a\n"},
		{"a NUL", "a\x00\n", "b\x00\n", names + "@@ -1 +1 @@\n-a\x00\n+b\x00\n"},
		{"fits twice", "a\n", "a\na\n", names + "@@ -1 +1,2 @@\n a\n+a\n"},
		{"no newline", "a\n", "a", names + "@@ -1 +1 @@\n-a\n+a\n\\ No newline at end of file\n"},
	} {
		if got := patch.DiffText("want", "got", c.old, c.new); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

// BenchmarkDiffText changes one line in ten, or in a hundred. sergi/go-diff has no
// unified format, so it only finds the changed lines and prints nothing.
func BenchmarkDiffText(b *testing.B) {
	dmp := diffmatchpatch.New()
	for _, size := range []struct{ lines, every int }{{10, 10}, {1000, 100}, {1000, 10}} {
		var before, after strings.Builder
		for i := range size.lines {
			line := fmt.Sprintf("\tvalue%d := compute(%d)\n", i, i*i)
			if before.WriteString(line); i%size.every == size.every/2 {
				line = "\t// changed " + line
			}
			after.WriteString(line)
		}
		old, new := before.String(), after.String()
		for _, by := range []struct {
			name string
			diff func() int
		}{
			{"DiffText", func() int { return len(patch.DiffText("old", "new", old, new)) }},
			{"udiff", func() int { return len(udiff.Unified("old", "new", old, new)) }},
			{"sergi", func() int {
				x, y, lines := dmp.DiffLinesToRunes(old, new)
				return len(dmp.DiffCharsToLines(dmp.DiffMainRunes(x, y, false), lines))
			}},
		} {
			b.Run(fmt.Sprintf("lines=%d/changed=%d/by=%s", size.lines, size.lines/size.every, by.name), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if by.diff() == 0 {
						b.Fatal("found no difference")
					}
				}
			})
		}
	}
}
