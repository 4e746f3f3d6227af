package patch_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/fstest"

	"github.com/bluekeyes/go-gitdiff/gitdiff"
	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/gaps"
	"github.com/mkpatch/mkpatch/internal/sys/whole"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

func treeOf(data []byte) fs.FS { return fstest.MapFS{"f": {Data: data, Mode: 0o644}} }

// A streamFS has files that can only be read in order, so that they have to be loaded.
type streamFS struct{ fstest.MapFS }

func inOrder(data []byte) fs.FS { return streamFS{fstest.MapFS{"f": {Data: data, Mode: 0o644}}} }

func (s streamFS) Open(name string) (fs.File, error) {
	f, err := s.MapFS.Open(name)
	return struct{ fs.File }{f}, err
}

// byPages returns the patch of two trees in which every file is large.
func byPages(t *rapid.T, old, new fs.FS, page int64, opts *patch.Options) *patch.Patch {
	defer testtree.Shrink(1, page)()
	p, err := patch.DiffFS(t.Context(), old, new, opts)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestPagesGiveThePlainPatchWhereThatIsTheOnlyShortest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.EditedText(t, 0)
		around := rapid.SampledFrom([]int{0, 1, 3, 30, 1 << 30}).Draw(t, "context")
		opts := &patch.Options{Hunk: hunk.Options{Context: &around}}
		want, err := patch.DiffFS(t.Context(), treeOf(old), treeOf(new), opts)
		if err != nil {
			t.Fatal(err)
		}
		got := byPages(t, treeOf(old), treeOf(new), rapid.Int64Range(1, 99).Draw(t, "page"), opts)
		if got.String() != want.String() {
			t.Fatalf("got\n%s\nwant\n%s", got, want)
		}
	})
}

func TestALargePatchIsRightAndDoesNotDependOnThePages(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.EditedText(t, rapid.SampledFrom([]int{0, 1, 2, 7, 50}).Draw(t, "kinds"))
		if rapid.Bool().Draw(t, "binary") {
			cut := rapid.IntRange(0, len(new)).Draw(t, "moved")
			old, new = slices.Concat([]byte{0}, old), slices.Concat([]byte{0}, new[cut:], new[:cut])
		}
		p := byPages(t, treeOf(old), treeOf(new), rapid.Int64Range(1, 99).Draw(t, "page"), nil)
		if inOne := byPages(t, treeOf(old), treeOf(new), 1<<20, nil); p.String() != inOne.String() {
			t.Fatalf("by pages:\n%s\nat once:\n%s", p, inOne)
		}
		if loaded := byPages(t, inOrder(old), inOrder(new), 9, nil); p.String() != loaded.String() {
			t.Fatalf("by pages:\n%s\nloaded:\n%s", p, loaded)
		}
		if bytes.Equal(old, new) != (len(p.Files) == 0) {
			t.Fatalf("got %d files", len(p.Files))
		}
		for _, f := range p.Files {
			checkByPeer(t, f, old, new)
			checkByPeer(t, f.Reverse(), new, old)
			checkContext(t, f.Hunks, bytes.Count(old, []byte("\n")))
		}
	})
}

func checkByPeer(t *rapid.T, f *patch.File, old, new []byte) {
	files, _, err := gitdiff.Parse(bytes.NewReader([]byte(f.String())))
	if err != nil || len(files) != 1 {
		t.Fatalf("%d files, %v in\n%s", len(files), err, f)
	}
	var got bytes.Buffer
	if err := gitdiff.Apply(&got, bytes.NewReader(old), files[0]); err != nil || !bytes.Equal(got.Bytes(), new) {
		t.Fatalf("the result is wrong (%v):\n%s", err, f)
	}
}

// checkContext matters since less context ties a hunk to an end of the file.
func checkContext(t *rapid.T, hunks []hunk.Hunk, oldLines int) {
	lacks := func(r hunk.Run) bool { return r.Op != hunk.Equal || r.Len() < 3 }
	for _, h := range hunks {
		if lacks(h.Runs[0]) && h.OldStart > 0 || lacks(h.Runs[len(h.Runs)-1]) && h.OldStart+h.OldLen() < oldLines {
			t.Fatalf("the hunk at line %d lacks context", h.OldStart+1)
		}
	}
}

func TestALargeTextHasHeadingsFromNearby(t *testing.T) {
	defer testtree.Shrink(1, 100)()
	gaps.MinRun = 32
	var old []byte
	for i, length := range []int{100, 100, 1000} {
		old = fmt.Appendf(old, "func f%d() {\n", i)
		for n := range length {
			old = fmt.Appendf(old, "\tstep(%d, %d)\n", i, n)
		}
	}
	new := strings.NewReplacer("(0, 30)", "()", "(0, 70)", "()", "(1, 90)", "()", "(2, 900)", "()").Replace(string(old))
	p, err := patch.DiffFS(t.Context(), treeOf(old), treeOf([]byte(new)), nil)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, h := range p.Files[0].Hunks {
		got = append(got, h.Heading)
	}
	if want := []string{"func f0() {", "func f0() {", "func f1() {", ""}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// A cancellingFile ends a context once it has been read from so many times.
type cancellingFile struct {
	fs.File
	left   *atomic.Int64
	cancel context.CancelFunc
}

func (f cancellingFile) ReadAt(p []byte, at int64) (int, error) {
	if f.left.Add(-1) == 0 {
		f.cancel()
	}
	r, _ := f.File.(io.ReaderAt)
	return r.ReadAt(p, at)
}

func TestComparingLargeFilesStopsWhenCancelled(t *testing.T) {
	defer testtree.Shrink(1, 16)()
	const pages, before = 10_000, 50
	text := bytes.Repeat([]byte("sixteen bytes..\n"), pages)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var left atomic.Int64
	left.Store(before)
	open := func(data []byte) fs.File {
		f, err := fstest.MapFS{"f": {Data: data}}.Open("f")
		if err != nil {
			t.Fatal(err)
		}
		return cancellingFile{f, &left, cancel}
	}
	_, err := patch.DiffFiles(ctx, "a", "b", open(text), open(slices.Concat(text, []byte("more\n"))), nil)
	if after := -left.Load(); !errors.Is(err, context.Canceled) || after > pages/10 {
		t.Errorf("got %v, after %d more reads", err, after)
	}
}

func TestALongInsertionDoesNotPutTheFilesOutOfStep(t *testing.T) {
	defer testtree.Shrink(1, 4<<10)()
	gaps.MinRun = 64
	r := rand.New(rand.NewPCG(1, 2))
	sources := func(n int) (text []byte) {
		for range n {
			text = append(text, "// One licence stands above each file, and is long enough to end a gap.\n// It has two lines.\n"...)
			for range 50 {
				text = fmt.Appendln(text, " value", r.Uint64())
			}
		}
		return text
	}
	head, added, tail := sources(10), sources(100), sources(200)
	edited := bytes.ReplaceAll(tail, []byte("value 123"), []byte("VALUE 123"))
	p, err := patch.DiffFS(t.Context(), treeOf(slices.Concat(head, tail)), treeOf(slices.Concat(head, added, edited)), nil)
	if err != nil {
		t.Fatal(err)
	}
	removed := 0
	for _, h := range p.Files[0].Hunks {
		for _, run := range h.Runs {
			if run.Op == hunk.Delete {
				removed += run.Len()
			}
		}
	}
	if want := bytes.Count(edited, []byte("VALUE")); removed != want || want < 10 {
		t.Errorf("%d lines are removed, want %d", removed, want)
	}
}

// A fickleFile calls change before each read at an offset.
type fickleFile struct {
	fs.File
	mu     sync.Mutex
	data   []byte
	change func(f *fickleFile)
}

func (f *fickleFile) ReadAt(p []byte, at int64) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.change(f)
	return bytes.NewReader(f.data).ReadAt(p, at)
}

func TestAFileThatChangesWhileItIsReadIsAnError(t *testing.T) {
	defer testtree.Shrink(1, 16)()
	text := bytes.Repeat([]byte("0123456\n"), 500)
	for name, change := range map[string]func([]byte) []byte{
		"shrinks": func(data []byte) []byte { return data[:3000] },
		"grows":   func(data []byte) []byte { return append(data, 'x') },
		"changes": func(data []byte) []byte { return bytes.ReplaceAll(data, []byte("6"), []byte("x")) },
	} {
		old, _ := treeOf(slices.Concat([]byte("first\n"), text)).Open("f")
		new, _ := treeOf(text).Open("f")
		reads := 0
		fickle := &fickleFile{File: new, data: slices.Clone(text), change: func(f *fickleFile) {
			if reads++; reads == 100 {
				f.data = change(f.data)
			}
		}}
		if p, err := patch.DiffFiles(t.Context(), "a", "b", old, fickle, &patch.Options{Text: true}); !errors.Is(err, whole.ErrChanged) {
			t.Errorf("it %s: got %v, %v", name, p, err)
		}
	}
}
