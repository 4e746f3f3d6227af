package edit

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/edit/place"
	"github.com/mkpatch/mkpatch/patch"
)

func TestFileGivesSplicesAndOutcomes(t *testing.T) {
	p, err := patch.Parse(strings.NewReader("--- f\n+++ f\n@@ -1,3 +1,3 @@\n one\n-two\n+2\n three\n@@ -7,3 +7,3 @@\n seven\n-eight\n+8\n nine\n"), nil)
	if err != nil {
		t.Fatal(err)
	}
	file := func(second, eighth string) string {
		return "one\n" + second + "\nthree\nfour\nfive\nsix\nseven\n" + eighth + "\nnine\n"
	}
	usual := place.Options{Fuzz: place.DefaultFuzz, MaxOffset: math.MaxInt}
	for _, c := range []struct {
		name, old, want string
		opts            Options
		outcome         Outcome
		hint            Hint // of the first hunk
	}{
		{"fits", file("two", "eight"), file("2", "8"), Options{}, Applied, ""},
		{"present", file("2", "8"), file("2", "8"), Options{Options: usual}, Present, ""},
		{"half", file("two", "ate"), file("2", "ate"), Options{Options: usual, Partial: true}, Partial, ""},
		{"moved", "0\n" + file("two", "eight"), "", Options{}, Refused, HintMaxOffset},
	} {
		r, err := File([]byte(c.old), p.Files[0], c.opts)
		if err != nil || r.Outcome != c.outcome {
			t.Errorf("%s: outcome %d, %v; want %d", c.name, r.Outcome, err, c.outcome)
		} else if got := string(match.Append(nil, []byte(c.old), r.Splices)); r.Outcome != Refused && got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		} else if m := r.Hunks[0].Misfit; c.hint != "" && (m == nil || m.Hint != c.hint) {
			t.Errorf("%s: got %+v, want the hint %q", c.name, m, c.hint)
		}
	}
}

func TestSameIsEqualityWithPlainLineEnds(t *testing.T) {
	text := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "\r", "\n", "\r\n", "\ufeff"}), 0, 4)
	plain := func(s string) string { return strings.ReplaceAll(strings.TrimPrefix(s, "\ufeff"), "\r\n", "\n") }
	rapid.Check(t, func(t *rapid.T) {
		for range 50 {
			a, b := strings.Join(text.Draw(t, "a"), ""), strings.Join(text.Draw(t, "b"), "")
			if Same([]byte(a), []byte(b), false) != (plain(a) == plain(b)) || Same([]byte(a), []byte(b), true) != (a == b) {
				t.Fatalf("wrong for %q and %q", a, b)
			}
		}
	})
}
