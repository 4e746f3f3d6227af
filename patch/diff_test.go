package patch_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch"
)

func diffTexts(t rapid.TB, old, new string, opts *patch.Options) *patch.Patch {
	t.Helper()
	p, err := patch.Diff(context.Background(), "old", "new", []byte(old), []byte(new), opts)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func drawOptions(t *rapid.T) *patch.Options {
	return &patch.Options{
		Hunk:    hunk.Options{Context: new(rapid.IntRange(1, 4).Draw(t, "context")), Minimal: rapid.Bool().Draw(t, "minimal")},
		Renames: rapid.SampledFrom([]patch.Renames{patch.SimilarRenames, patch.ExactRenames, patch.NoRenames}).Draw(t, "renames"),
	}
}

func TestHashesOnlyWhereHunksFitTwice(t *testing.T) {
	long := strings.Repeat("abcdefg", 80)
	for _, c := range []struct {
		old, new string // a letter for each line
		context  int
		want     bool
	}{
		{"abcdefg", "abcXefg", 3, false},
		{"abcdefg", "abcdefgh", 3, false},
		{"abcdefg", "Xabcdefg", 3, false},
		{"abcdefg", "abcdef", 3, false},
		{"abcdefg", "abcXefg", 0, false},
		{"abcdefg", "abcXdefg", 0, true},
		{"abcdefg", "abcefg", 0, true}, // It could be reversed twice.
		{"tttttttt", "ttttttttt", 3, true},
		{"ttttttttt", "tttttttt", 3, true},
		{"ttttttttt", "Xttttttttt", 3, true}, // Its lines have look-alikes.
		{"abcdefg-abcdefg", "abcXefg-abcdefg", 3, true},
		{"a-c", "b-cc", 0, true}, // One hunk alone fits both ways.
		{strings.Repeat("+-*/", 200) + "........", "X" + strings.Repeat("+-*/", 200) + ".....X...", 3, false},
		{strings.Repeat("+-*/", 200) + "........u", "X" + strings.Repeat("+-*/", 200) + ".........u", 1, false},
		{strings.Repeat("abcdefg", 200) + "tttttttt", "X" + strings.Repeat("abcdefg", 200) + "ttttttttt", 0, true},
		{long, "X" + long + "Y", 600, true}, // These are too long to be copied on a mere chance.
		{"X" + long + "Y", long, 600, true},
		{long, long + "Y", 600, false},
		{long + "Y", long + "Z", 600, false},
		{"a", "XaY", 3, true},
		{"", "a", 3, true},
	} {
		lines := func(s string) string { return strings.TrimPrefix(strings.ReplaceAll(s, "", "\n"), "\n") }
		p := diffTexts(t, lines(c.old), lines(c.new), &patch.Options{Hunk: hunk.Options{Context: &c.context}})
		if text := written(t, p); strings.HasPrefix(text, "index ") != c.want {
			t.Errorf("%+v gave\n%s", c, text)
		}
	}
}

func TestBinaryTakesTheSmallerForm(t *testing.T) {
	noise := make([]byte, 20_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	old := "\x00" + string(noise[:10_000])
	for _, c := range []struct {
		new   string
		delta bool
	}{
		{old[:5000] + "inserted" + old[5000:], true},
		{"\x00" + string(noise[10_000:]), false},
	} {
		b := diffTexts(t, old, c.new, nil).Files[0].Binary
		if b.Forward.Delta != c.delta || b.Backward.Delta != c.delta {
			t.Errorf("Delta is %v and %v, want %v", b.Forward.Delta, b.Backward.Delta, c.delta)
		}
	}
}

func TestWhatCountsAsBinary(t *testing.T) {
	isBinary := func(at int, text bool) bool {
		return diffTexts(t, "", strings.Repeat("x", at)+"\x00", &patch.Options{Text: text}).Files[0].Binary != nil
	}
	if got := []bool{isBinary(7999, false), isBinary(8000, false), isBinary(0, true)}; !slices.Equal(got, []bool{true, false, false}) {
		t.Errorf("got %v", got)
	}
}

func TestDiffRefusesNamesThatMislead(t *testing.T) {
	for _, name := range []string{"", "/dev/null"} {
		if _, err := patch.Diff(t.Context(), "old", name, nil, []byte("x"), nil); err == nil {
			t.Errorf("%q was taken as the name of a file with content", name)
		}
	}
}
