//go:build unix

package patch_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/bluekeyes/go-gitdiff/gitdiff"
	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/tools/testenv"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

func TestGitdiffAppliesWhatWeWrite(t *testing.T) {
	content := func(tree fstest.MapFS, name string) []byte {
		if name == "" {
			return nil
		}
		return tree[name].Data
	}
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Trees(t, false)
		p := diffTrees(t, old, new, drawOptions(t))
		text := written(t, p)
		files, _, err := gitdiff.Parse(strings.NewReader(text))
		if err != nil || len(files) != len(p.Files) {
			t.Fatalf("parsed %d of %d files, %v, in\n%s", len(files), len(p.Files), err, text)
		}
		for _, f := range files {
			var got bytes.Buffer
			err := gitdiff.Apply(&got, bytes.NewReader(content(old, f.OldName)), f)
			if err != nil || !bytes.Equal(got.Bytes(), content(new, f.NewName)) {
				t.Fatalf("%q became %q, %v, by\n%s", f.OldName, &got, err, text)
			}
		}
	})
}

// peerRoundTrip has another program take dir from old to new and back, once by
// its own -R and once by our reversed patch.
func peerRoundTrip(t *rapid.T, dir string, argv []string, p *patch.Patch, old, new fstest.MapFS) {
	if len(p.Files) == 0 {
		t.Skip("git refuses an empty patch")
	}
	step := func(p *patch.Patch, want fstest.MapFS, flags ...string) {
		cmd := exec.Command(argv[0], slices.Concat(argv[1:], flags)...)
		cmd.Dir, cmd.Stdin = dir, strings.NewReader(written(t, p))
		cmd.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CEILING_DIRECTORIES="+filepath.Dir(dir))
		out, err := cmd.CombinedOutput()
		if bytes.Contains(out, []byte("Too many levels of symbolic links")) || bytes.Contains(out, []byte("beyond a symbolic link")) {
			t.Skip("git cannot always replace a link with a directory")
		}
		if err == nil {
			err = testtree.Compare(os.DirFS(dir), want)
		}
		if err != nil {
			t.Fatalf("%v: %v\n%s\n%s", flags, err, out, written(t, p))
		}
	}
	if err := testtree.Write(dir, old); err != nil {
		t.Fatal(err)
	}
	step(p, new)
	step(p.Reverse(), old)
	step(p, new)
	step(p, old, "-R")
}

func TestGitAppliesWhatWeWrite(t *testing.T) {
	git, dir := testenv.Peer(t, "git"), t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Trees(t, false)
		peerRoundTrip(t, dir, []string{git, "apply"}, diffTrees(t, old, new, drawOptions(t)), old, new)
	})
}

func TestGNUPatchAppliesWhatWeWrite(t *testing.T) {
	argv, dir := []string{testenv.Peer(t, "patch"), "-p1", "-f", "-F0", "--binary"}, t.TempDir()
	t.Run("trees", rapid.MakeCheck(func(t *rapid.T) {
		old, new := testtree.Trees(t, true)
		peerRoundTrip(t, dir, argv, diffTrees(t, old, new, drawOptions(t)), old, new)
	}))
	t.Run("files", rapid.MakeCheck(func(t *rapid.T) {
		old, new := testtree.Files(t, false)
		context := rapid.IntRange(0, 3).Draw(t, "context")
		p, err := patch.Diff(t.Context(), "a/f", "b/f", old, new, &patch.Options{Hunk: hunk.Options{Context: &context}})
		if err != nil {
			t.Fatal(err)
		}
		peerRoundTrip(t, dir, argv, p, textTree("f", string(old)), textTree("f", string(new)))
	}))
}
