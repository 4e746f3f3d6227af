package hunk_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/myers"
)

const family = "👨\u200d👩\u200d👧"

func TestChars(t *testing.T) {
	for _, want := range [][]string{
		{"e\u0301", "x"},
		{family, "👍🏽", "🇫🇷", "🇫🇮"},
		{"a", "\r\n", "\r", "b"},
		{"\xe2", "é", "\xff", "\u0301", "\ufffd\u0301", "\xf0", "\x9f"},
		{"\u1112\u1161\u11ab", "글"},
	} {
		if got := hunk.Chars(strings.Join(want, "")); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWords(t *testing.T) {
	for text, want := range map[string][]string{
		" a_1\tb\r\n":       {"a_1", "b"},
		"'it's' v1.2. 3.x":  {"'", "it's", "'", "v1.2", ".", "3", ".", "x"},
		"caf\xe9s e\u0301a": {"caf\xe9s", "e\u0301a"},
		"日本のGo" + family:    {"日", "本", "の", "Go", family},
		"a \u0301b":         {"a", " \u0301", "b"},
	} {
		if got := hunk.Words(text); !slices.Equal(got, want) {
			t.Errorf("Words(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestDiffWordsIsNotLedBySpaces(t *testing.T) {
	got := hunk.DiffWords("a b c keep", "keep x y z")
	want := myers.Script{
		{Op: hunk.Delete, OldEnd: 6},
		{Op: hunk.Equal, OldStart: 6, OldEnd: 10, NewEnd: 4},
		{Op: hunk.Insert, OldStart: 10, OldEnd: 10, NewStart: 4, NewEnd: 10},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDiffWordsAddsWholeLines(t *testing.T) {
	for _, before := range []string{"", "a\n"} {
		old, new := before+"\tb\n", before+"\tadded\n\tb\n"
		script := hunk.DiffWords(old, new)
		if e := script[len(script)-2]; new[e.NewStart:e.NewEnd] != "\tadded\n" {
			t.Errorf("%q to %q inserts %q", old, new, new[e.NewStart:e.NewEnd])
		}
	}
}

func TestTextDiffsAreExactAndShortest(t *testing.T) {
	piece := rapid.SampledFrom([]string{
		"a", "b", "ab", "1", ".", "'", " ", " ", "\t", "\n", "\r", "\u0301", "\u200d", "👨", "🇫", "日", "\xe2", "\x80", "\u0600",
	})
	text := rapid.Map(rapid.SliceOfN(piece, 0, 25), func(s []string) string { return strings.Join(s, "") })
	rapid.Check(t, func(t *rapid.T) {
		old, new := text.Draw(t, "old"), text.Draw(t, "new")
		checkTextScript(t, hunk.DiffChars(old, new), old, new, hunk.Chars)
		checkTextScript(t, hunk.DiffWords(old, new), old, new, hunk.Words)
	})
}

func checkTextScript(t *rapid.T, script myers.Script, old, new string, split func(string) []string) {
	oldBounds, newBounds := charBounds(old), charBounds(new)
	x, y, changed := 0, 0, 0
	for i, e := range script {
		a, b := old[e.OldStart:e.OldEnd], new[e.NewStart:e.NewEnd]
		sound := map[hunk.Op]bool{hunk.Equal: a == b, hunk.Delete: b == "", hunk.Insert: a == ""}[e.Op]
		inOrder := i == 0 || e.Op != script[i-1].Op && (e.Op != hunk.Delete || script[i-1].Op == hunk.Equal)
		if !sound || !inOrder || a+b == "" || e.OldStart != x || e.NewStart != y {
			t.Fatalf("edit %d of %v is malformed", i, script)
		}
		if x, y = e.OldEnd, e.NewEnd; !oldBounds[x] || !newBounds[y] {
			t.Fatalf("edit %d of %v splits a character", i, script)
		}
		if e.Op != hunk.Equal {
			changed += len(split(a + b))
		}
	}
	if x != len(old) || y != len(new) {
		t.Fatalf("%v ends early", script)
	}
	if want := myers.Distance(split(old), split(new)); changed != want {
		t.Fatalf("%v changes %d pieces, want %d", script, changed, want)
	}
}

func charBounds(text string) map[int]bool {
	bounds, at := map[int]bool{0: true}, 0
	for _, c := range hunk.Chars(text) {
		at += len(c)
		bounds[at] = true
	}
	return bounds
}
