package apply_test

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/gaps"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

func oneFile(data []byte) fs.FS { return fstest.MapFS{"f": {Data: data, Mode: 0o644}} }

// pagesOnly is a tree whose files fail if they are read in order, as they are to be loaded.
type pagesOnly struct{ fstest.MapFS }

type pagedFile interface {
	fs.File
	ReadAt([]byte, int64) (int, error)
}

type unreadable struct{ pagedFile }

func (unreadable) Read([]byte) (int, error) { return 0, errors.New("the file is being loaded") }

func (p pagesOnly) Open(name string) (fs.File, error) {
	f, err := p.MapFS.Open(name)
	if at, ok := f.(pagedFile); ok {
		return unreadable{at}, nil
	}
	return f, err
}

func patchOf(t *rapid.T, old, new []byte, opts *patch.Options) *patch.Patch {
	p, err := patch.DiffFS(t.Context(), oneFile(old), oneFile(new), opts)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func dropHashes(p *patch.Patch) {
	for _, f := range p.Files {
		f.OldHash, f.NewHash = "", ""
	}
}

func TestPagesGiveThePlainResult(t *testing.T) {
	file := filepath.Join(t.TempDir(), "f")
	rapid.Check(t, func(t *rapid.T) {
		kinds := rapid.SampledFrom([]int{0, 0, 1, 7, 50}).Draw(t, "kinds")
		old, new := testtree.EditedText(t, kinds)
		binary := rapid.IntRange(0, 3).Draw(t, "binary") == 0
		if binary {
			// A short piece comes from far off.
			old, new = append([]byte{0}, old...), slices.Concat([]byte{0}, old[max(len(old)-20, 0):], new)
		}
		last := slices.Concat(new[:len(new)/2], []byte("more\n"), new[len(new)/2:])
		opts := &patch.Options{Hunk: hunk.Options{Context: &[]int{3, 1, 0}[rapid.IntRange(0, 2).Draw(t, "context")]}}
		patches := []*patch.Patch{patchOf(t, old, new, opts), patchOf(t, new, last, opts)}[:rapid.IntRange(1, 2).Draw(t, "patches")]
		// Without hashes, look-alikes count only nearby, so there must be none.
		if kinds == 0 && !binary && *opts.Hunk.Context > 0 && rapid.Bool().Draw(t, "no hashes") {
			dropHashes(patches[0])
		}
		start := rapid.SampledFrom([][]byte{
			old, new, last, slices.Concat([]byte("drift\n"), old), slices.Concat(old, []byte("drift\n")), old[:len(old)/2],
		}).Draw(t, "start")
		o := &apply.Options{NoSync: true, Reverse: rapid.Bool().Draw(t, "reverse")}
		switch rapid.IntRange(0, 4).Draw(t, "option") {
		case 1:
			o.IgnoreSpaceChange = true
		case 2:
			o.Exact = true
		case 3:
			o.OnMisfit = apply.Merge
		}
		run := func() ([]byte, []apply.FileResult, bool) {
			if err := os.WriteFile(file, start, 0o666); err != nil {
				t.Fatal(err)
			}
			report, failure := apply.Dir(t.Context(), filepath.Dir(file), o, patches...)
			data, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			return data, report.Files, failure == nil
		}
		want, wantFiles, wantOK := run()
		defer testtree.Shrink(rapid.Int64Range(1, 2000).Draw(t, "large"), rapid.SampledFrom([]int64{7, 64, 333}).Draw(t, "page"))()
		got, gotFiles, gotOK := run()
		if !bytes.Equal(got, want) || gotOK != wantOK || !reflect.DeepEqual(gotFiles, wantFiles) {
			t.Fatalf("by pages: %t, %+v\nplain: %t, %+v\nthe contents agree: %t", gotOK, gotFiles, wantOK, wantFiles, bytes.Equal(got, want))
		}
	})
}

func TestAFittingPatchLoadsNoLargeFile(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.EditedText(t, 0)
		form := rapid.SampledFrom([]string{"hashes", "no hashes", "binary"}).Draw(t, "form")
		if form == "binary" {
			old, new = append([]byte{0}, old...), append([]byte{0}, new...)
		}
		if min(len(old), len(new)) < 2000 {
			t.Skip("too small")
		}
		defer testtree.Shrink(2000, 64)()
		gaps.MinRun = 32 // or the digits would match anywhere
		a, b := pagesOnly{fstest.MapFS{"f": {Data: old}}}, pagesOnly{fstest.MapFS{"f": {Data: new}}}
		p, err := patch.DiffFS(t.Context(), a, b, nil)
		if err != nil {
			t.Fatal(err)
		}
		if form == "no hashes" {
			dropHashes(p)
		}
		if _, err := apply.Verify(t.Context(), a, b, nil, p); err != nil {
			t.Fatal(err)
		}
		if plan, err := apply.NewPlan(t.Context(), b, nil, p); err != nil || plan.Report().Pending {
			t.Fatalf("a second run: %v, %+v", err, plan.Report())
		}
	})
}

func TestVerifyFindsTheLineInALargeFile(t *testing.T) {
	defer testtree.Shrink(100, 16)()
	text := bytes.Repeat([]byte("line\n"), 100)
	old, _ := oneFile(text).Open("f")
	new, _ := oneFile(slices.Concat(text[:302], []byte("X"), text[303:])).Open("f")
	_, err := apply.VerifyFiles(t.Context(), old, new, &apply.Options{Target: "big"}, &patch.Patch{})
	m, ok := errors.AsType[*apply.MismatchError](err)
	if !ok || m.Name != "big" || *m.Difference != (apply.Difference{Line: 61, Want: "liXe\n", Got: "line\n"}) {
		t.Errorf("got %v, %+v", err, m)
	}
}

func TestALargeFileThatChangesAfterThePlanIsLeftAlone(t *testing.T) {
	defer testtree.Shrink(100, 16)()
	old := bytes.Repeat([]byte("line\n"), 100)
	p, err := patch.DiffFS(t.Context(), oneFile(old), oneFile(slices.Concat([]byte("first\n"), old)), nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, edited := range [][]byte{old[:300], slices.Concat(old[:499], []byte("!")), slices.Concat(old, old)} {
		dir := t.TempDir()
		file := filepath.Join(dir, "f")
		if err := os.WriteFile(file, old, 0o666); err != nil {
			t.Fatal(err)
		}
		plan, err := apply.NewPlan(t.Context(), os.DirFS(dir), nil, p)
		if err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(file, edited, 0o666); err != nil {
			t.Fatal(err)
		}
		err = plan.Commit(t.Context(), dir)
		left, _ := os.ReadDir(dir)
		if got, _ := os.ReadFile(file); !errors.Is(err, apply.ErrChanged) || !bytes.Equal(got, edited) || len(left) != 1 {
			t.Errorf("got %v, %d bytes and %d files", err, len(got), len(left))
		}
	}
}

func TestOnlyGrowthCountsAgainstTheBinaryLimit(t *testing.T) {
	old := bytes.Repeat([]byte("\x00123456789"), 100)
	p, err := patch.DiffFS(t.Context(), oneFile(old), oneFile(slices.Concat(old, old[:50])), nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, large := range []int64{100, 1 << 20} {
		restore := testtree.Shrink(large, 16)
		_, enough := apply.NewPlan(t.Context(), oneFile(old), &apply.Options{MaxBinarySize: 50}, p)
		_, short := apply.NewPlan(t.Context(), oneFile(old), &apply.Options{MaxBinarySize: 49}, p)
		restore()
		if enough != nil || !errors.Is(short, apply.ErrBinaryTooLarge) {
			t.Errorf("got %v and %v", enough, short)
		}
	}
}

func TestASeriesFindsItsPlaceInALargeFileByPages(t *testing.T) {
	defer testtree.Shrink(10, 4)()
	// Only the hashes tell how many of the two like steps have been taken.
	versions := []string{strings.Repeat("x\n", 20), strings.Repeat("x\n", 21), strings.Repeat("x\n", 22)}
	var patches []*patch.Patch
	for i := range 2 {
		p, err := patch.DiffFS(t.Context(), oneFile([]byte(versions[i])), oneFile([]byte(versions[i+1])), nil)
		if err != nil {
			t.Fatal(err)
		}
		patches = append(patches, p)
	}
	for i, version := range versions {
		tree := pagesOnly{fstest.MapFS{"f": {Data: []byte(version), Mode: 0o644}}}
		plan, err := apply.NewPlan(t.Context(), tree, nil, patches...)
		if err != nil {
			t.Fatalf("version %d: %v", i, err)
		}
		for k, f := range plan.Report().Files {
			if (f.Outcome == apply.AlreadyApplied) != (k < i) {
				t.Errorf("version %d: patch %d is %s", i, k+1, f.Outcome)
			}
		}
	}
}

func TestAnErrorNamesItsFileOnce(t *testing.T) {
	err := &apply.FileError{Name: "f", Err: fmt.Errorf("f: %w", apply.ErrChanged)}
	if want := "f: " + apply.ErrChanged.Error(); err.Error() != want {
		t.Errorf("got %q, want %q", err, want)
	}
}
