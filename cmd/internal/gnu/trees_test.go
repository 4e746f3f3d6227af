//go:build unix

package gnu_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

// TestTreesRoundTrip applies and reverses our own patches of trees, with all that
// GNU patch cannot judge: binary files, and files that become directories.
func TestTreesRoundTrip(t *testing.T) {
	file := &fstest.MapFile{Data: []byte("moved\n"), Mode: 0o644}
	other := &fstest.MapFile{Data: []byte("other\n"), Mode: 0o644}
	cases := [][2]fstest.MapFS{
		{{"a": file}, {"a/b": file}},
		{{"q/c": file, "b/t": other}, {"b": file, "q": {Data: []byte("new\n"), Mode: 0o644}}},
		{{"a": file}, {"a": {Data: []byte("target"), Mode: os.ModeSymlink}}},
	}
	pairs := rapid.Custom(func(t *rapid.T) [2]fstest.MapFS {
		old, new := testtree.Trees(t, false)
		return [2]fstest.MapFS{old, new}
	})
	for seed := range *trials / 5 {
		cases = append(cases, pairs.Example(seed))
	}
	for i, c := range cases {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			roundTrip(t, c[0], c[1])
		})
	}
}

func roundTrip(t *testing.T, old, new fstest.MapFS) {
	p, err := patch.DiffFS(t.Context(), old, new, nil)
	check(t, err)
	var text bytes.Buffer
	_, err = p.WriteTo(&text)
	check(t, err)

	dir := filepath.Join(t.TempDir(), "tree")
	check(t, testtree.Write(dir, old))
	apply := func(flags string, want fstest.MapFS) {
		cmd := exec.Command(testenv.Command("applypatch"), "--gnu", flags, "-d", dir)
		cmd.Stdin = bytes.NewReader(text.Bytes())
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("patch %s: %v\n%s\n%s", flags, err, out, &text)
		}
		check(t, testtree.Compare(os.DirFS(dir), want))
	}
	apply("-p1", new)
	apply("-Rp1", old)
}
