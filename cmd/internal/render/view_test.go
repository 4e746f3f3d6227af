package render_test

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/myers"
	"github.com/mkpatch/mkpatch/patch"
)

var (
	texts = rapid.Map(rapid.SliceOfN(rapid.SampledFrom([]string{
		"a", "b", "word", " ", " ", "\t", "\n", "\n", "\n", "\r\n", "\r", "@@ -", "\\", "é", "\xff", "\x1b]", "\u009b", "\u202e",
	}), 0, 40), func(s []string) string { return strings.Join(s, "") })
	units   = rapid.SampledFrom([]render.Unit{render.Line, render.Word, render.Char})
	colours = regexp.MustCompile("\x1b\\[[0-9;]*m")
)

func diff(t *rapid.T, old, new string, lines hunk.Options) *patch.Patch {
	p, err := patch.Diff(t.Context(), "old", "new", []byte(old), []byte(new), &patch.Options{Hunk: lines})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func feed(t *rapid.T, v render.View, p *patch.Patch) {
	for _, f := range p.Files {
		if err := v.Add(f); err != nil {
			t.Fatal(err)
		}
	}
	if err := v.Close(); err != nil {
		t.Fatal(err)
	}
}

func drawLineOptions(t *rapid.T) hunk.Options {
	return rapid.SampledFrom([]hunk.Options{
		{}, {IgnoreAllSpace: true}, {IgnoreSpaceChange: true}, {StripTrailingCR: true},
	}).Draw(t, "ignore")
}

func TestColouredPatchIsThePlainOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lines := drawLineOptions(t)
		lines.Context = new(rapid.IntRange(0, 3).Draw(t, "context"))
		binary := rapid.SampledFrom([]string{"", "", "", "\x00"}).Draw(t, "binary")
		p := diff(t, texts.Draw(t, "old"), binary+texts.Draw(t, "new"), lines)
		var want, got strings.Builder
		if _, err := p.WriteTo(&want); err != nil {
			t.Fatal(err)
		}
		feed(t, render.NewPatch(&got, render.Options{By: render.Word, Colour: true, Lines: lines}), p)
		if colours.ReplaceAllString(got.String(), "") != want.String() {
			t.Fatalf("got %q, want %q in colour", &got, &want)
		}
	})
}

func TestTerminalGetsNoControlCharacters(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := diff(t, texts.Draw(t, "old"), texts.Draw(t, "new"), hunk.Options{})
		o := render.Options{By: units.Draw(t, "by"), Colour: true, Terminal: true}
		var out strings.Builder
		feed(t, render.NewPatch(&out, o), p)
		feed(t, render.NewInline(&out, o), p)
		feed(t, render.NewJSON(&out, false, o), p)
		text := strings.ReplaceAll(colours.ReplaceAllString(out.String(), ""), "\r\n", "\n")
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\x1b\r\u009b\u202e") {
			t.Fatalf("got %q", text)
		}
	})
}

func TestJSONHoldsBothTextsExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old, new := "first\n"+texts.Draw(t, "old"), texts.Draw(t, "new")
		var out strings.Builder
		whole := 100
		feed(t, render.NewJSON(&out, false, render.Options{By: units.Draw(t, "by")}), diff(t, old, new, hunk.Options{Context: &whole}))
		var doc struct {
			Files []struct {
				Hunks []struct {
					Edits []struct {
						Op, Text string
						Exact    []byte `json:"text_base64"`
					}
				}
			}
		}
		if err := json.Unmarshal([]byte(out.String()), &doc); err != nil {
			t.Fatal(err)
		}
		sides := map[string]string{}
		for _, e := range doc.Files[0].Hunks[0].Edits {
			if e.Exact != nil {
				e.Text = string(e.Exact)
			}
			for _, side := range []string{"delete", "insert"} {
				if e.Op == side || e.Op == "equal" {
					sides[side] += e.Text
				}
			}
		}
		if sides["delete"] != old || sides["insert"] != new {
			t.Fatalf("%s gives %q", &out, sides)
		}
	})
}

func TestSplitIgnoresWhatHunksDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old, new := texts.Draw(t, "old"), texts.Draw(t, "new")
		o := render.Options{By: render.Line, Lines: drawLineOptions(t)}
		o.Lines.Minimal = true
		var want render.Tally
		for _, f := range diff(t, old, new, o.Lines).Files {
			want.Add(render.Count(f))
		}
		if got := myers.Distance(o.Split(old), o.Split(new)); got != want.Insertions+want.Deletions {
			t.Fatalf("the distance is %d, and the patch has %+v", got, want)
		}
	})
}

func TestHighlight(t *testing.T) {
	for _, c := range []struct {
		old, new string
		want     []string
	}{
		{"x = f(a);\n", "x = g(a, b);\n", []string{"f", "g", ", b"}},
		{"all of it;\n", "something else;\n", nil},
		{"keep a\n", "new line\nkeep b\n", []string{"a", "b"}},
		{"}\n", "} \n", []string{" "}},
		{"a\r\n", "a\n", []string{"\r"}},
		{"", "added\n", nil},
	} {
		var got []string
		for _, line := range slices.Concat(render.Options{By: render.Word}.Highlight(c.old, c.new)) {
			for _, p := range line.Pieces {
				if p.Marked {
					got = append(got, p.Text)
				}
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%q to %q: marked %q, want %q", c.old, c.new, got, c.want)
		}
	}
}

func TestProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		p := render.NewProgress(&screen)
		p.Show(1, 8) // too early
		time.Sleep(time.Second)
		p.Show(2, 8)
		p.Show(3, 8) // too soon after
		if _, err := p.GiveWayTo(&screen).Write([]byte("output")); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Second)
		p.Show(4, 8)
		p.Stop()
		if want := "\r\x1b[Kcomparing files: 25% (2/8)\r\x1b[Koutput"; screen.String() != want {
			t.Errorf("got %q, want %q", &screen, want)
		}
	})
}
