package stow_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/internal/stow"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

func read(text []byte, opts *patch.ParseOptions) *patch.Patch {
	return stow.Read("x.patch", io.NewSectionReader(bytes.NewReader(text), 0, int64(len(text))), opts)
}

func diff(t *rapid.T, old, new fstest.MapFS) []byte {
	p, err := patch.DiffFS(t.Context(), old, new, &patch.Options{Renames: patch.Renames(rapid.IntRange(0, 2).Draw(t, "renames"))})
	if err != nil {
		t.Fatal(err)
	}
	return []byte(p.String())
}

// damage does to one line what mail, editors and downloads do.
func damage(t *rapid.T, text []byte) []byte {
	lines := slices.Collect(bytes.Lines(text))
	i := rapid.IntRange(0, len(lines)).Draw(t, "line")
	with := rapid.SampledFrom([]string{
		"", "\n", " \n", "-- \n", "+x\n", "text\n", "diff --git a/x b/x\n", "Only in a: x\n", "--- x\n+++ x\n@@ -1 +1 @@\n-a\n+b\n",
		"From 0123456789012345678901234567890123456789 Mon Sep 17 00:00:00 2001\nSubject: x\n\n",
	}).Draw(t, "with")
	end := min(i+rapid.SampledFrom([]int{0, 1, len(lines)}).Draw(t, "lost"), len(lines))
	return bytes.Join(slices.Replace(lines, i, end, []byte(with)), nil)
}

func TestReadGivesWhatParseDoesOrNothing(t *testing.T) {
	taken := 0
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Trees(t, false)
		text := diff(t, old, new)
		if rapid.Bool().Draw(t, "joined") {
			text = append(text, diff(t, new, testtree.Next(t, new))...)
		}
		if rapid.Bool().Draw(t, "no prefixes") {
			text = []byte(strings.NewReplacer(" a/", " ", " b/", " ", `"a/`, `"`, `"b/`, `"`).Replace(string(text)))
		}
		if rapid.Bool().Draw(t, "damaged") {
			text = damage(t, text)
		}
		defer testtree.Shrink(rapid.SampledFrom([]int64{300, 1 << 20}).Draw(t, "large"), rapid.Int64Range(1, 200).Draw(t, "page"))()
		stowed := read(text, nil)
		if stowed == nil {
			return
		}
		taken++
		got, err := stow.Whole(stowed)
		want, failure := patch.Parse(bytes.NewReader(text), nil)
		if err != nil || failure != nil {
			t.Fatalf("stowed: %v; parsed: %v", err, failure)
		}
		for _, f := range want.Files {
			f.Source.Lead = nil
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("the two differ for:\n%s", text)
		}
	})
	if taken == 0 {
		t.Error("no patch was stowed")
	}
}

func TestAStowedPatchAppliesLikeAParsedOne(t *testing.T) {
	root := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Trees(t, true)
		text := diff(t, old, new)
		stowed := read(text, nil)
		if stowed == nil {
			t.Skip("not stowed")
		}
		parsed, err := patch.Parse(bytes.NewReader(text), nil)
		if err != nil {
			t.Fatal(err)
		}
		start := rapid.SampledFrom([]fstest.MapFS{old, new, testtree.Next(t, old), withCRLF(old)}).Draw(t, "start")
		opts := rapid.SampledFrom([]apply.Options{
			{}, {Reverse: true}, {Backup: true}, {OnMisfit: apply.Merge}, {OnMisfit: apply.Reject}, {Base: old}, {Record: "record"},
		}).Draw(t, "options")
		opts.NoSync = true
		times := rapid.IntRange(1, 2).Draw(t, "times")
		run := func(p *patch.Patch) (dir string, _ *apply.Report) {
			dir, err := os.MkdirTemp(root, "") //nolint:usetesting // A rapid.T has no TempDir.
			if err = errors.Join(err, testtree.Write(dir, start)); err != nil {
				t.Fatal(err)
			}
			report, _ := apply.Dir(t.Context(), dir, &opts, slices.Repeat([]*patch.Patch{p}, times)...)
			if err := os.RemoveAll(filepath.Join(dir, "record")); err != nil { // It holds times.
				t.Fatal(err)
			}
			return dir, report
		}
		gotDir, got := run(stowed)
		wantDir, want := run(parsed)
		if err := testtree.Compare(os.DirFS(gotDir), os.DirFS(wantDir)); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%v\nstowed: %+v\nparsed: %+v", err, got, want)
		}
	})
}

// withCRLF returns a tree to which the added lines have to be adapted.
func withCRLF(tree fstest.MapFS) fstest.MapFS {
	out := fstest.MapFS{}
	for name, f := range tree {
		if out[name] = new(*f); f.Mode.IsRegular() {
			out[name].Data = bytes.ReplaceAll(f.Data, []byte("\n"), []byte("\r\n"))
		}
	}
	return out
}

const twoFiles = `diff --git a/f b/f
--- a/f
+++ b/f
@@ -1 +1 @@
-one
+two
diff --git a/g b/g
new file mode 100644
--- /dev/null
+++ b/g
@@ -0,0 +1 @@
+new
`

func TestAPatchFileThatChangesDuringTheRunChangesNothing(t *testing.T) {
	for _, edited := range []string{
		strings.Replace(twoFiles, "+two", "+six", 1), strings.Replace(twoFiles, "+new", "+old", 1), twoFiles[:len(twoFiles)-1], "",
	} {
		dir, name := t.TempDir(), filepath.Join(t.TempDir(), "x.patch")
		before := fstest.MapFS{"f": {Data: []byte("one\n"), Mode: 0o644}}
		if err := errors.Join(testtree.Write(dir, before), os.WriteFile(name, []byte(twoFiles), 0o600)); err != nil {
			t.Fatal(err)
		}
		f, err := os.Open(name)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = f.Close() })
		plan, err := apply.NewPlan(t.Context(), os.DirFS(dir), nil, stow.Read("x.patch", io.NewSectionReader(f, 0, int64(len(twoFiles))), nil))
		if err = errors.Join(err, os.WriteFile(name, []byte(edited), 0o600)); err != nil {
			t.Fatal(err)
		}
		if err := plan.Commit(t.Context(), dir); !errors.Is(err, stow.ErrChanged) {
			t.Errorf("the commit gave %v for:\n%s", err, edited)
		}
		if err := testtree.Compare(os.DirFS(dir), before); err != nil {
			t.Error(err)
		}
	}
}

func TestADiffThatHasLostItsHunksIsRefused(t *testing.T) {
	back := read([]byte(twoFiles), nil).Reverse()
	tree := fstest.MapFS{"f": {Data: []byte("two\n")}, "g": {Data: []byte("new\n")}}
	if _, err := apply.NewPlan(t.Context(), tree, nil, back); !errors.Is(err, apply.ErrNotCarried) {
		t.Errorf("got %v", err)
	}
}

func TestWhatParseFindsTooLargeIsNotStowed(t *testing.T) {
	text := []byte(twoFiles)
	for i := range 1000 {
		text = fmt.Appendf(text, "diff --git a/%d b/%[1]d\n--- a/%[1]d\n+++ b/%[1]d\n", i)
		for line := 1; line < 100; line += 2 {
			text = fmt.Appendf(text, "@@ -%d +%[1]d @@\n-a\n+b\n", line)
		}
	}
	for _, limit := range []int64{100, 2 << 20, 10 << 20, 30 << 20} {
		opts := &patch.ParseOptions{MaxSize: limit}
		_, err := patch.Parse(bytes.NewReader(text), opts)
		if stowed := read(text, opts) != nil; stowed != (err == nil) {
			t.Errorf("within %d bytes: stowed %t, and Parse says %v", limit, stowed, err)
		}
	}
}

func TestANameMayEndLikeAnother(t *testing.T) {
	const edit = "diff --git %[1]s %[2]s\n--- %[1]s\n+++ %[2]s\n@@ -1 +1 @@\n-a\n+b\n"
	for _, names := range [][4]string{{"a/x", "b/x", "a/a/x", "b/a/x"}, {"x", "x", "sub/x", "sub/x"}} {
		if read(fmt.Appendf(fmt.Appendf(nil, edit, names[0], names[1]), edit, names[2], names[3]), nil) == nil {
			t.Errorf("%q: not stowed", names)
		}
	}
}
