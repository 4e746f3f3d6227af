package apply_test

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/tools/testenv"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

var ctx = context.Background()

func check(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func parse(t rapid.TB, text string) *patch.Patch {
	t.Helper()
	p, err := patch.Parse(strings.NewReader(text), nil)
	if err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return p
}

func written(t rapid.TB, p *patch.Patch, err error) string {
	t.Helper()
	check(t, err)
	var text bytes.Buffer
	_, err = p.WriteTo(&text)
	check(t, err)
	t.Logf("patch:\n%s", &text)
	return text.String()
}

func TestBytesRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Files(t, true)
		lines := rapid.IntRange(0, 4).Draw(t, "context")
		opts := &patch.Options{Hunk: hunk.Options{Context: &lines}}
		made, err := patch.Diff(ctx, "old", "new", old, new, opts)
		p := parse(t, written(t, made, err))
		for _, reverse := range []bool{false, true} {
			for _, from := range [][]byte{old, new} {
				got, _, err := apply.Bytes(ctx, from, &apply.Options{Reverse: reverse}, p)
				if want := map[bool][]byte{false: new, true: old}[reverse]; err != nil || !bytes.Equal(got, want) {
					t.Fatalf("reverse %v on %q: got %q, %v; want %q", reverse, from, got, err, want)
				}
			}
		}
		_, err = apply.VerifyBytes(ctx, old, new, nil, p)
		check(t, err)
	})
}

// thereAndBack applies patches twice and reverses them twice, on the disk.
func thereAndBack(t rapid.TB, dir string, old, new fstest.MapFS, patches ...*patch.Patch) {
	t.Helper()
	check(t, testtree.Write(dir, old))
	for run, want := range []fstest.MapFS{new, new, old, old} {
		report, err := apply.Dir(ctx, dir, &apply.Options{Reverse: run >= 2, NoSync: true}, patches...)
		if err = errors.Join(err, testtree.Compare(os.DirFS(dir), want)); err != nil {
			t.Fatalf("run %d: %v", run+1, err)
		}
		if run%2 == 1 && report.Changed {
			t.Fatalf("run %d changed the tree again", run+1)
		}
	}
}

func TestTreeRoundTrip(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Trees(t, false)
		renames := rapid.SampledFrom([]patch.Renames{patch.ExactRenames, patch.SimilarRenames}).Draw(t, "renames")
		made, err := patch.DiffFS(ctx, old, new, &patch.Options{Renames: renames})
		p := parse(t, written(t, made, err))
		_, err = apply.Verify(ctx, old, new, nil, p)
		check(t, err)
		thereAndBack(t, dir, old, new, p)
	})
}

func TestSeriesRoundTrip(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		first, second := testtree.Trees(t, false)
		third := fstest.MapFS{}
		for _, name := range slices.Sorted(maps.Keys(second)) {
			file := *second[name]
			if fate := rapid.IntRange(0, 3).Draw(t, "fate"); fate == 0 {
				continue
			} else if fate > 1 && file.Mode.IsRegular() {
				file.Data = testtree.Edit(t, file.Data)
			}
			third[name] = &file
		}
		one, err := patch.DiffFS(ctx, first, second, nil)
		a := written(t, one, err)
		two, err := patch.DiffFS(ctx, second, third, nil)
		b := written(t, two, err)
		thereAndBack(t, dir, first, third, parse(t, a), parse(t, b))
		thereAndBack(t, dir, first, third, parse(t, a+b))
	})
}

func peerOutput(t rapid.TB, dir string, argv ...string) string {
	t.Helper()
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_DIR="+filepath.Join(dir, "..", "git"), "GIT_WORK_TREE=.", "LC_ALL=C")
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 1 {
		check(t, err)
	}
	t.Logf("%q:\n%s", argv, out)
	return string(out)
}

func TestTakesPatchesOfGit(t *testing.T) {
	testenv.Peer(t, "git")
	top := t.TempDir()
	dir := filepath.Join(top, "tree")
	check(t, os.Mkdir(dir, 0o777))
	peerOutput(t, dir, "git", "init", "-q")
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Trees(t, false)
		var ids []string
		for _, tree := range []fstest.MapFS{old, new} {
			check(t, testtree.Write(dir, tree))
			check(t, os.RemoveAll(filepath.Join(top, "git", "index")))
			peerOutput(t, dir, "git", "add", "-A")
			ids = append(ids, strings.TrimSpace(peerOutput(t, dir, "git", "write-tree")))
		}
		finding := rapid.SampledFrom([]string{"-M", "--find-copies-harder"}).Draw(t, "renames")
		thereAndBack(t, dir, old, new, parse(t, peerOutput(t, dir, "git", "diff", "--binary", finding, ids[0], ids[1])))
	})
}

// The patches of diff have no hashes, so only a first run is sure to be right on
// text as repetitive as this.
func TestTakesPatchesOfDiff(t *testing.T) {
	testenv.Peer(t, "diff")
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Trees(t, true)
		for name, tree := range map[string]fstest.MapFS{"old": old, "new": new} {
			maps.DeleteFunc(tree, func(_ string, f *fstest.MapFile) bool { return len(f.Data) == 0 })
			for _, f := range tree {
				f.Mode = 0o644
			}
			check(t, testtree.Write(filepath.Join(dir, name), tree))
		}
		format := rapid.SampledFrom([]string{"-u", "-c"}).Draw(t, "format")
		p := parse(t, peerOutput(t, dir, "diff", "-rN", format, "old", "new"))
		_, err := apply.Dir(ctx, filepath.Join(dir, "old"), &apply.Options{NoSync: true}, p)
		check(t, err)
		check(t, testtree.Compare(os.DirFS(filepath.Join(dir, "old")), new))
	})
}
