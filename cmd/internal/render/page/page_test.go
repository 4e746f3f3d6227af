package page

import (
	"encoding/json"
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/myers"
	"github.com/mkpatch/mkpatch/patch"
)

var (
	rowPattern = regexp.MustCompile(`<tr><th[^>]*>(\d*)</th><td[^>]*>(.*?)</td><th[^>]*>(\d*)</th><td[^>]*>(.*?)</td></tr>`)
	decoration = regexp.MustCompile(`</?mark>|<small>no newline</small>`)
)

// shownLines returns the lines on each side of the page for old and new, by
// their numbers.
func shownLines(t *rapid.T, old, new []string, o render.Options, foldRoom int) [2]map[int]string {
	a, b := []byte(strings.Join(old, "\n")), []byte(strings.Join(new, "\n"))
	p, err := patch.Diff(t.Context(), "old", "new", a, b, &patch.Options{Hunk: o.Lines})
	if err != nil || len(p.Files) == 0 {
		t.Fatalf("got %v, %v", p, err)
	}
	var out strings.Builder
	d := NewDiff(&out, Sides{Read: func(*patch.File) ([]byte, []byte, error) { return a, b, nil }}, o)
	d.foldRoom = foldRoom
	if err := d.Add(p.Files[0]); err != nil {
		t.Fatal(err)
	}
	if err := d.Close(); err != nil {
		t.Fatal(err)
	}
	sides := [2]map[int]string{{}, {}}
	for _, row := range rowPattern.FindAllStringSubmatch(out.String(), -1) {
		for i, side := range sides {
			text := decoration.ReplaceAllString(row[2+2*i], "")
			if strings.Contains(text, "<") {
				t.Fatalf("markup in %q", text)
			}
			if n, err := strconv.Atoi(row[1+2*i]); err == nil {
				side[n] = html.UnescapeString(text)
			}
		}
	}
	return sides
}

func TestDiffShowsEachLineUnderItsNumber(t *testing.T) {
	lines := rapid.SliceOfN(rapid.SampledFrom([]string{"a b", "a  b", "a c", "</td> &amp;", "", "d"}), 0, 15)
	rapid.Check(t, func(t *rapid.T) {
		same := slices.Repeat([]string{"same"}, rapid.IntRange(0, 12).Draw(t, "same"))
		old := slices.Concat(lines.Draw(t, "old"), same, []string{"old"}, same)
		new := slices.Concat(lines.Draw(t, "new"), same, []string{"new"}, same)
		o := render.Options{By: render.Word, Lines: hunk.Options{
			Context: &[]int{0, 3}[len(old)%2], IgnoreSpaceChange: rapid.Bool().Draw(t, "-b"),
		}}
		foldRoom := rapid.SampledFrom([]int{0, maxFolded}).Draw(t, "room")
		shown := shownLines(t, old, new, o, foldRoom)
		for i, want := range [][]string{old, new} {
			if foldRoom > 0 && len(shown[i]) != len(want) {
				t.Fatalf("side %d shows %d lines of %d", i, len(shown[i]), len(want))
			}
			for n, text := range shown[i] {
				if text != want[n-1] {
					t.Fatalf("side %d shows line %d as %q, want %q", i, n, text, want[n-1])
				}
			}
		}
	})
}

func TestGraphEndsInAShortestScript(t *testing.T) {
	dataPattern := regexp.MustCompile(`type="application/json">(.*)</script>`)
	elems := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "</script>"}), 0, 12)
	rapid.Check(t, func(t *rapid.T) {
		old, new := elems.Draw(t, "old"), elems.Draw(t, "new")
		var out strings.Builder
		if err := Graph(&out, old, new, render.Word); err != nil {
			t.Fatal(err)
		}
		var g graph
		if err := json.Unmarshal([]byte(dataPattern.FindStringSubmatch(out.String())[1]), &g); err != nil {
			t.Fatal(err)
		}
		for _, m := range g.Moves {
			if d := myers.Distance(old[:m.End[0]], new[:m.End[1]]); d != m.D || m.End[0]-m.End[1] != m.K {
				t.Fatalf("move %+v ends %d edits from the start", m, d)
			}
		}
		var a, b []string
		for _, step := range g.Script {
			if step.Op != "insert" {
				a = append(a, step.Text)
			}
			if step.Op != "delete" {
				b = append(b, step.Text)
			}
		}
		if !slices.Equal(a, old) || !slices.Equal(b, new) || 2*len(g.Script)-len(a)-len(b) != myers.Distance(old, new) {
			t.Fatalf("%v is no shortest script", g.Script)
		}
	})
}
