package apply_test

import (
	"errors"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

func TestTextUndoesDiffText(t *testing.T) {
	names := rapid.SampledFrom([]string{"want", "got", "", "a/x", "b/x", "two words", "line\nbreak", "../x", "/etc/x", ".git/x"})
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Files(t, true)
		diff := patch.DiffText(names.Draw(t, "old name"), names.Draw(t, "new name"), string(old), string(new))
		if got, err := apply.Text(string(old), diff); err != nil || got != string(new) {
			t.Fatalf("on %q: got %q, %v; want %q; the patch is\n%s", old, got, err, new, diff)
		}
	})
}

func TestText(t *testing.T) {
	const old = "one\ntwo\n"
	first, second := patch.DiffText("a/x", "b/x", old, "one\n2\n"), patch.DiffText("a/x", "b/x", "one\n2\n", "1\n2\n")
	for _, c := range []struct{ name, patch, want, err string }{
		{"empty", "", old, ""},
		{"applied already", patch.DiffText("x", "x", "one\n2\n", old), old, ""},
		{"a series", first + second, "1\n2\n", ""},
		{"normal format", "2c2\n< two\n---\n> 2\n", "one\n2\n", ""},
		{"deleted", patch.DiffText("x", "/dev/null", old, ""), "", ""},
		{"misfit", patch.DiffText("a/x", "b/x", "one\nthree\n", "one\n3\n"), old, "x: hunk 1 of 1 does not fit"},
		{"misfit without a name", "2c2\n< three\n---\n> 3\n", old, "text: hunk 1 of 1 does not fit"},
		{"two files", first + patch.DiffText("a/y", "b/y", "1\n", "2\n"), old, "the patch is for more than one file: x and y"},
	} {
		got, err := apply.Text(old, c.patch)
		message := ""
		if err != nil {
			message = err.Error()
		}
		if got != c.want || message != c.err {
			t.Errorf("%s: got %q, %q; want %q, %q", c.name, got, message, c.want, c.err)
		}
	}
	if got, err := apply.Text(old, "no patch at all\n"); got != old || !errors.Is(err, patch.ErrNoPatch) {
		t.Errorf("prose: got %q, %v", got, err)
	}
}
