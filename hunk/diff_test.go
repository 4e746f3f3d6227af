package hunk_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/myers"
)

func linesOf(text string) []string { return slices.Collect(strings.Lines(text)) }

func mustDiff(t rapid.TB, old, new string, opts *hunk.Options) []hunk.Hunk {
	t.Helper()
	hunks, err := hunk.Diff(context.Background(), []byte(old), []byte(new), opts)
	if err != nil {
		t.Fatal(err)
	}
	return hunks
}

// applied returns old with the hunks applied strictly at their stated lines.
func applied(t rapid.TB, old string, hunks []hunk.Hunk) string {
	t.Helper()
	lines, at := linesOf(old), 0
	var out []string
	for i, h := range hunks {
		out, at = append(out, lines[at:h.OldStart]...), h.OldStart
		if h.NewStart != len(out) {
			t.Fatalf("hunk %d has NewStart %d, want %d", i, h.NewStart, len(out))
		}
		for j, r := range h.Runs {
			if r.Len() == 0 || j > 0 && (h.Runs[j-1].Op == r.Op || h.Runs[j-1].Op == hunk.Insert && r.Op == hunk.Delete) {
				t.Fatalf("run %d of hunk %d is empty or out of order", j, i)
			}
			if r.Op != hunk.Insert {
				if have := strings.Join(lines[at:at+r.Len()], ""); have != string(r.Text) {
					t.Fatalf("hunk %d expects %q at line %d, which has %q", i, r.Text, at+1, have)
				}
				at += r.Len()
			}
			if r.Op != hunk.Delete {
				out = append(out, linesOf(string(r.Text))...)
			}
		}
	}
	return strings.Join(append(out, lines[at:]...), "")
}

func changedLines(hunks []hunk.Hunk) int {
	n := 0
	for _, h := range hunks {
		for _, r := range h.Runs {
			if r.Op != hunk.Equal {
				n += r.Len()
			}
		}
	}
	return n
}

func fewestChanges(t rapid.TB, old, new string) int {
	t.Helper()
	script, err := myers.Minimal(context.Background(), linesOf(old), linesOf(new))
	if err != nil {
		t.Fatal(err)
	}
	n := 0
	for _, e := range script {
		if e.Op != myers.Equal {
			n += e.OldEnd - e.OldStart + e.NewEnd - e.NewStart
		}
	}
	return n
}

// unified writes hunks as diff -u does.
func unified(hunks []hunk.Hunk) string {
	span := func(start, n int) string {
		if n == 1 {
			return fmt.Sprint(start + 1)
		}
		return fmt.Sprintf("%d,%d", start+min(n, 1), n)
	}
	var out strings.Builder
	for _, h := range hunks {
		header := fmt.Sprintf("@@ -%s +%s @@ %s", span(h.OldStart, h.OldLen()), span(h.NewStart, h.NewLen()), h.Heading)
		out.WriteString(strings.TrimSpace(header) + "\n")
		for _, r := range h.Runs {
			for line := range bytes.Lines(r.Text) {
				fmt.Fprintf(&out, "%c%s", " -+"[r.Op], line)
				if !bytes.HasSuffix(line, []byte("\n")) {
					out.WriteString("\n\\ No newline at end of file\n")
				}
			}
		}
	}
	return out.String()
}

// textOf draws texts made of the given pieces.
func textOf(pieces ...string) *rapid.Generator[string] {
	return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 60), func(s []string) string {
		return strings.Join(s, "")
	})
}

func TestHunksGoBothWaysWithFewestLines(t *testing.T) {
	text := textOf("a\n", "b\n", "\n", "\n", "a", "\t}\n", "\r\n", "\x00\x8a\x0b", strings.Repeat("long", 70))
	rapid.Check(t, func(t *rapid.T) {
		head, tail := text.Draw(t, "head"), text.Draw(t, "tail")
		old, new := head+text.Draw(t, "old")+tail, head+text.Draw(t, "new")+tail
		around := rapid.SampledFrom([]int{0, 1, 3, 100, math.MaxInt}).Draw(t, "context")
		hunks := mustDiff(t, old, new, &hunk.Options{Context: &around, Minimal: rapid.Bool().Draw(t, "minimal")})
		checkBothWays(t, old, new, hunks)
		if got, want := changedLines(hunks), fewestChanges(t, old, new); got != want {
			t.Fatalf("%d lines changed, want %d", got, want)
		}
	})
}

func checkBothWays(t rapid.TB, old, new string, hunks []hunk.Hunk) {
	t.Helper()
	if applied(t, old, hunks) != new {
		t.Fatal("the hunks do not give the new text")
	}
	var reversed []hunk.Hunk
	for _, h := range hunks {
		reversed = append(reversed, h.Reverse())
	}
	if applied(t, new, reversed) != old {
		t.Fatal("the reversed hunks do not give the old text")
	}
}

// generated returns n lines, each made from its number.
func generated(n int, line func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}

// program returns n lines with about as many repeats as source code has.
func program(r *rand.Rand, n int) string {
	return generated(n, func(int) string {
		if r.IntN(3) == 0 {
			return []string{"", "", "\t}", "}", "\treturn 0;"}[r.IntN(5)]
		}
		return fmt.Sprintf("\tresult = compute(state, %d);", r.Int32())
	})
}

// revised returns text with a few lines replaced about once in every lines.
func revised(r *rand.Rand, text string, every int) string {
	var out strings.Builder
	for lines := linesOf(text); len(lines) > 0; lines = lines[1:] {
		if r.IntN(every) == 0 {
			out.WriteString(program(r, r.IntN(6)))
			lines = lines[min(r.IntN(6), len(lines)-1):]
		}
		out.WriteString(lines[0])
	}
	return out.String()
}

// records returns n lines of JSON in which little but a rare flag varies.
func records(r *rand.Rand, n int) string {
	return generated(n/5, func(int) string {
		return fmt.Sprintf("  {\n    \"kind\": \"measurement\",\n    \"unit\": \"millimetres\",\n    \"valid\": %t\n  },", r.IntN(50) > 0)
	})
}

func TestLargeTexts(t *testing.T) {
	const n = 20_000
	r := rand.New(rand.NewPCG(3, 4))
	code, json, moved := program(r, n), records(r, n), program(r, 400)
	periodic := strings.Repeat("the same line\nand then another one\n", n/2)
	for name, pair := range map[string][2]string{
		"few edits":              {code, revised(r, code, 300)},
		"many edits":             {code, revised(r, code, 12)},
		"truncated in a line":    {code, revised(r, code, 300)[:len(code)*2/3]},
		"no final newline":       {code + "end", revised(r, code, 300) + "end"},
		"long insertion":         {code, revised(r, code[:len(code)/2]+program(r, n/2)+code[len(code)/2:], 300)},
		"unrelated":              {code, program(r, n)},
		"repetitive":             {json, revised(r, json, 100)},
		"repetitive, unrelated":  {json, records(r, n)},
		"copies":                 {strings.Repeat(code[:len(code)/4], 4), revised(r, strings.Repeat(code[:len(code)/4], 4), 300)},
		"block moved past code":  {moved + code, code + moved},
		"block moved past chant": {moved + periodic, periodic + moved},
	} {
		t.Run(name, func(t *testing.T) {
			old, new := pair[0], pair[1]
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
			hunks := mustDiff(t, old, new, nil)
			checkBothWays(t, old, new, hunks)
			fewest := fewestChanges(t, old, new)
			if got := changedLines(hunks); got > fewest+fewest/100 {
				t.Errorf("%d lines changed, want within 1%% of %d", got, fewest)
			}
			if got := changedLines(mustDiff(t, old, new, &hunk.Options{Minimal: true})); got != fewest {
				t.Errorf("%d lines changed with Minimal, want %d", got, fewest)
			}
			runtime.GOMAXPROCS(1)
			if !reflect.DeepEqual(mustDiff(t, old, new, nil), hunks) {
				t.Error("one thread gives other hunks than four")
			}
		})
	}
}

func TestFewEditsInRepetitiveTextAreFewest(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	old := records(r, 50_000)
	new := revised(r, old, 70)
	if got, want := changedLines(mustDiff(t, old, new, nil)), fewestChanges(t, old, new); got != want {
		t.Errorf("%d lines changed, want %d", got, want)
	}
}

func TestEqualTextsHaveNoHunks(t *testing.T) {
	for _, text := range []string{"", "a", "a\n", strings.Repeat("line\n", 100_000)} {
		if hunks := mustDiff(t, text, text, nil); hunks != nil {
			t.Errorf("%d equal bytes give %v", len(text), hunks)
		}
	}
}

func TestNegativeContextIsRefused(t *testing.T) {
	_, err := hunk.Diff(t.Context(), nil, []byte("a\n"), &hunk.Options{Context: new(-1)})
	if want := "the number of context lines is negative: -1"; err == nil || err.Error() != want {
		t.Errorf("error %v, want %q", err, want)
	}
}

func TestDiffStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r := rand.New(rand.NewPCG(5, 6))
	for _, lines := range []int{3, 20_000} {
		for _, opts := range []hunk.Options{{}, {Minimal: true}, {IgnoreAllSpace: true}} {
			hunks, err := hunk.Diff(ctx, []byte(program(r, lines)), []byte(program(r, lines)), &opts)
			if hunks != nil || !errors.Is(err, context.Canceled) {
				t.Errorf("%d lines, %+v: %d hunks and error %v", lines, opts, len(hunks), err)
			}
		}
	}
}

func TestAppendingToAHunkHarmsNothing(t *testing.T) {
	old, new := []byte("a\nb\nc\n"), []byte("x\nb\ny\n")
	around := 0
	hunks, err := hunk.Diff(t.Context(), old, new, &hunk.Options{Context: &around})
	if err != nil {
		t.Fatal(err)
	}
	want := unified(hunks)
	_ = append(hunks[0].Runs[0].Text, "spill"[:3]...)
	_ = append(hunks[0].Runs, hunk.Run{})
	if got := unified(hunks); got != want || string(old) != "a\nb\nc\n" {
		t.Errorf("old is now %q, and the hunks\n%s", old, got)
	}
}

func TestHeadings(t *testing.T) {
	const body = "\t1\n\t2\n\t3\n"
	for _, c := range []struct{ name, above, want string }{
		{"none", "", ""},
		{"the nearest", "int a()\n{\nint b() \t\n{\n", "int b()"},
		{"underscore", "_start:\n", "_start:"},
		{"dollar", "$x = function\n", "$x = function"},
		{"not indented, digits or marks", "top\n inner\n1 one\n# note\n", "top"},
		{"CRLF", "func f() {\r\n", "func f() {"},
		{"tab stays", "int\tf()\n", "int\tf()"},
		{"escape", "red \x1b[31m\n", "red"},
		{"lone CR", "a\rb\n", "a"},
		{"invalid UTF-8", "caf\xe9 au lait\n", "caf"},
		{"long", strings.Repeat("x", 100) + "\n", strings.Repeat("x", 80)},
		{"cut in a character", strings.Repeat("x", 79) + "é\n", strings.Repeat("x", 79)},
	} {
		hunks := mustDiff(t, c.above+body+"\told\n", c.above+body+"\tnew\n", nil)
		if got := hunks[0].Heading; got != c.want {
			t.Errorf("%s: heading %q, want %q", c.name, got, c.want)
		}
	}
}
