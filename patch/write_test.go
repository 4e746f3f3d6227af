package patch_test

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

// written returns the text of p.
func written(t rapid.TB, p io.WriterTo) string {
	t.Helper()
	var b strings.Builder
	if n, err := p.WriteTo(&b); err != nil || n != int64(b.Len()) {
		t.Fatalf("WriteTo returned %d, %v after %d bytes", n, err, b.Len())
	}
	return b.String()
}

var oneHunk = []hunk.Hunk{{OldStart: 4, NewStart: 5, Runs: []hunk.Run{{Op: hunk.Insert, Text: []byte("x\ny")}}}}

const oneHunkText = "@@ -4,0 +6,2 @@\n+x\n+y\n\\ No newline at end of file\n"

func TestWriteHeaders(t *testing.T) {
	for want, f := range map[string]patch.File{
		"--- old\tMonday\n+++ new größe\t\n" + oneHunkText: {OldName: "old", NewName: "new größe", OldVersion: "Monday\n+++ x", Hunks: oneHunk},
		"--- \"\\377\\t\"\n+++ \"x \"\n" + oneHunkText:     {OldName: "\xff\t", NewName: "x ", Hunks: oneHunk},
		"--- /dev/null\n+++ x\n" + oneHunkText:             {Op: patch.Create, OldName: "x", OldVersion: "1970", NewName: "x", Hunks: oneHunk},
		"diff --git x x\ndeleted file mode 100644\n":       {Op: patch.Delete, OldName: "x"},
		"diff --git \"a/\\303\\266\" \"b/\\303\\266\"\nold mode 100644\nnew mode 100755\n": {
			OldName: "a/ö", NewName: "b/ö", OldMode: patch.Regular, NewMode: patch.Executable,
		},
		"diff --git \"a/x y\" b/d/z\nsimilarity index 100%\ncopy from x y\ncopy to d/z\n": {
			Op: patch.Copy, OldName: "a/x y", NewName: "b/d/z", Similarity: 100,
		},
		"diff --git src/x lib/x\nrename from src/x\nrename to lib/x\n": {Op: patch.Rename, OldName: "src/x", NewName: "lib/x"},
		"diff --git a/x b/x\nindex 12..34 100644\nBinary files a/x and b/x differ\n": {
			OldName: "a/x", NewName: "b/x", OldHash: "12", NewHash: "34", OldMode: patch.Regular, NewMode: patch.Regular, Binary: &patch.Binary{},
		},
	} {
		if got := written(t, &f); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestWriteReportsFailure(t *testing.T) {
	r, w := io.Pipe()
	full := errors.New("disk full")
	r.CloseWithError(full)
	if _, err := (&patch.File{OldName: "a", NewName: "b", Hunks: oneHunk}).WriteTo(w); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}

func TestWriteLongLine(t *testing.T) {
	long := strings.Repeat("x", 200_000)
	p := diffTexts(t, "a\n", long, nil)
	if got, want := written(t, p), "--- old\n+++ new\n@@ -1 +1 @@\n-a\n+"+long+"\n\\ No newline at end of file\n"; got != want {
		t.Errorf("got %d bytes that are not the %d expected", len(got), len(want))
	}
}

func TestWrittenTreesParseBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Trees(t, false)
		made := diffTrees(t, old, new, drawOptions(t))
		text := written(t, made)
		parsed, err := patch.Parse(strings.NewReader(text), nil)
		if err != nil || len(parsed.Warnings) > 0 {
			t.Fatalf("%v, %v in\n%s", err, parsed, text)
		}
		if again := written(t, parsed); again != text {
			t.Fatalf("wrote\n%sand then\n%s", text, again)
		}
		if twice := written(t, made.Reverse().Reverse()); twice != text {
			t.Fatalf("wrote\n%sand reversed twice\n%s", text, twice)
		}
	})
}

func TestReverseOfASeries(t *testing.T) {
	type step struct {
		op       patch.Op
		old, new string
		commit   int
	}
	var p patch.Patch
	for _, s := range []step{
		{patch.Rename, "x", "y", 3},
		{patch.Rename, "y", "x", 3},
		{patch.Rename, "p", "q", 7},
		{patch.Modify, "q", "q", 7},
		{patch.Create, "", "z", 7},
	} {
		p.Files = append(p.Files, &patch.File{Op: s.op, OldName: s.old, NewName: s.new, Commit: s.commit})
	}
	var got []step
	for _, f := range p.Reverse().Files {
		got = append(got, step{f.Op, f.OldName, f.NewName, f.Commit})
	}
	want := []step{
		{patch.Delete, "z", "", 0},
		{patch.Modify, "q", "q", 0},
		{patch.Rename, "q", "p", 1}, // It has to see the edit undone.
		{patch.Rename, "x", "y", 2},
		{patch.Rename, "y", "x", 2},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestReversedCopyIsNotWritten(t *testing.T) {
	back := (&patch.File{Op: patch.Copy, OldName: "a/x", NewName: "b/y"}).Reverse()
	var out bytes.Buffer
	if _, err := back.WriteTo(&out); err == nil || out.Len() > 0 || !back.Undo || back.Reverse().Undo {
		t.Errorf("%+v gave %q, %v", back, &out, err)
	}
}
