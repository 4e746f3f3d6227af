//go:build unix

package gnu_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/internal/testenv"
	"github.com/mkpatch/mkpatch/internal/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

// TestTreesRoundTrip applies and reverses our own patches of trees, with all that
// GNU patch cannot judge: binary files, and files that become directories.
func TestTreesRoundTrip(t *testing.T) {
	top := t.TempDir()
	rapid.Check(t, func(rt *rapid.T) {
		must := func(err error) {
			rt.Helper()
			if err != nil {
				rt.Fatal(err)
			}
		}
		old, new := testtree.Trees(rt, false)
		p, err := patch.DiffFS(t.Context(), old, new, nil)
		must(err)
		input, err := os.Create(filepath.Join(top, "p"))
		must(err)
		defer input.Close()
		_, err = p.WriteTo(input)
		must(err)

		dir := filepath.Join(top, "tree")
		apply := func(flags string) {
			cmd := &exec.Cmd{Path: testenv.Command("applypatch"), Args: []string{"patch", flags, "-i", input.Name()}, Dir: dir}
			if out, err := cmd.CombinedOutput(); err != nil {
				text, _ := os.ReadFile(input.Name()) // It was just written.
				rt.Fatalf("patch %s: %v\n%s\n%s", flags, err, out, text)
			}
		}
		must(testtree.Write(dir, old))
		apply("-p1")
		must(testtree.Compare(os.DirFS(dir), new))
		apply("-Rp1")
		must(testtree.Compare(os.DirFS(dir), old))
	})
}
