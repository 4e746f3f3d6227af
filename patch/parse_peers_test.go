package patch_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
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
	"github.com/mkpatch/mkpatch/patch"
)

// peerOutput runs diff or git in dir. Both exit with 1 for differences.
func peerOutput(t *testing.T, dir, command string) string {
	t.Helper()
	argv := strings.Fields(command)
	cmd := exec.CommandContext(t.Context(), testenv.Peer(t, argv[0]), argv[1:]...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1", "LC_ALL=C", "TZ=XXX+8")
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() > 2 || len(out) == 0) {
		t.Fatalf("%s: %v", command, err)
	}
	return string(out)
}

func copyTree(t *testing.T, dir string, tree fs.FS) {
	t.Helper()
	if err := os.CopyFS(dir, tree); err != nil {
		t.Fatal(err)
	}
}

// manyMisleadingTrees puts many drawn trees side by side, so that one run of a
// peer covers them all.
func manyMisleadingTrees(count int) (old, new fstest.MapFS) {
	old, new = fstest.MapFS{}, fstest.MapFS{}
	pairs := rapid.Custom(func(t *rapid.T) (pair [2]fstest.MapFS) {
		pair[0], pair[1] = misleadingTrees(t)
		return pair
	})
	for seed := range count {
		for side, tree := range pairs.Example(seed) {
			for name, file := range tree {
				if len(file.Data) > 0 { // diff -N says nothing of an empty file
					[]fstest.MapFS{old, new}[side][fmt.Sprint(seed, "/", name)] = file
				}
			}
		}
	}
	return old, new
}

// replayed applies hunks to text exactly, and without package apply.
func replayed(t *testing.T, text []byte, hunks []hunk.Hunk) []byte {
	t.Helper()
	lines := slices.Collect(bytes.Lines(text))
	var out []byte
	at := 0
	for _, h := range hunks {
		out = append(out, bytes.Join(lines[at:h.OldStart], nil)...)
		if n := bytes.Count(out, []byte{'\n'}); n != h.NewStart {
			t.Fatalf("a hunk starts after %d new lines, and says %d", n, h.NewStart)
		}
		at = h.OldStart
		for _, r := range h.Runs {
			if r.Op != hunk.Delete {
				out = append(out, r.Text...)
			}
			if r.Op != hunk.Insert {
				if old := bytes.Join(lines[at:at+r.Len()], nil); !bytes.Equal(old, r.Text) {
					t.Fatalf("the hunk has %q for %q", r.Text, old)
				}
				at += r.Len()
			}
		}
	}
	return append(out, bytes.Join(lines[at:], nil)...)
}

func TestParseWhatPeersWrite(t *testing.T) {
	old, new := manyMisleadingTrees(40)
	dir := t.TempDir()
	copyTree(t, filepath.Join(dir, "old"), old)
	copyTree(t, filepath.Join(dir, "new"), new)
	const git = "git diff --no-index --no-prefix --no-renames "
	for _, command := range []string{
		"diff -rNu", "diff -rNU0", "diff -rNup", "diff -rNuT", "diff -rNu --suppress-blank-empty", "diff -rNu --color=always",
		"diff -rNc", "diff -rNC0", "diff -rNcpT", "diff -rNc --suppress-blank-empty", "diff -rNc --color=always",
		"diff -rN", "diff -rNT", "diff -rN --color=always",
		git, git + "-U0", git + "-W", git + "-B", git + "--color", git + "--color --ws-error-highlight=all",
		git + "--color --color-moved=zebra", git + "--color --stat -p",
	} {
		t.Run(command, func(t *testing.T) {
			result := map[string]string{}
			for name, file := range old {
				result[name] = string(file.Data)
			}
			for _, f := range parsed(t, peerOutput(t, dir, command+" old new"), nil).Files {
				checkModel(t, f)
				_, name, _ := strings.Cut(f.NewName, "/")
				if f.Format != patch.Normal && ((f.Op == patch.Create) != (old[name] == nil) || (f.Op == patch.Delete) != (new[name] == nil)) {
					t.Errorf("%s has op %d", name, f.Op)
				}
				result[name] = string(replayed(t, []byte(result[name]), f.Hunks))
			}
			for name, file := range new {
				if result[name] != string(file.Data) {
					t.Errorf("%s is %q, want %q", name, result[name], file.Data)
				}
			}
		})
	}
}

// twoCommits returns a repository whose second commit has every kind of change.
func twoCommits(t *testing.T) string {
	t.Helper()
	long := numberedLines("line", 30)
	data := "\x00" + numberedLines("data", 200)
	old := textTree("a", long+"\n\n\n", "gone", "gone\n", "empty", "", "run", "x\n", "from here", numberedLines("moved", 9),
		"d/ö", "no newline", "bin", data, "type", "file\n")
	new := textTree("a", strings.Replace(long, "line 4\n", "four\n", 1)+"end\n\n\n\n", "copy", long+"more\n", "run", "x\n",
		"to there", numberedLines("moved", 10), "d/ö", "still none", "bin", data+"x", "new.bin", "\x00\x01")
	new["run"].Mode = 0o755
	new["type"] = &fstest.MapFile{Data: []byte("a"), Mode: fs.ModeSymlink}
	dir := t.TempDir()
	peerOutput(t, dir, "git init -q")
	for i, tree := range []fstest.MapFS{old, new} {
		work := filepath.Join(".git", fmt.Sprint("work", i))
		copyTree(t, filepath.Join(dir, work), tree)
		peerOutput(t, dir, "git --work-tree="+work+" add -A")
		peerOutput(t, dir, "git -c user.name=A -c user.email=a@example.com commit -qm Change")
	}
	return dir
}

func TestParseAgreesWithGitdiff(t *testing.T) {
	dir := twoCommits(t)
	plain := peerOutput(t, dir, "git diff --binary -C HEAD~ HEAD")
	theirs, _, err := gitdiff.Parse(strings.NewReader(plain))
	ours := parsed(t, plain, nil)
	if err != nil || len(theirs) != 11 || len(ours.Files) != len(theirs) {
		t.Fatalf("%d files, and go-gitdiff has %d: %v", len(ours.Files), len(theirs), err)
	}
	for i, f := range ours.Files {
		if got, want := spelled(&patch.Patch{Files: []*patch.File{f}}), spelled(fromGitdiff(t, theirs[i])); got != want {
			t.Errorf("got\n%s\ngo-gitdiff has\n%s", got, want)
		}
	}
	for _, command := range []string{
		"show", "show --color --stat -p", "log -1 -p --oneline", "format-patch -1 --stdout", "format-patch -1 --stdout --attach",
		"format-patch -1 --stdout --inline --cover-letter", "format-patch -1 --stdout --no-stat",
	} {
		got := parsed(t, peerOutput(t, dir, "git "+command+" --binary -C"), nil)
		if spelled(got) != spelled(ours) || len(got.Warnings) > 0 {
			t.Errorf("git %s: got\n%s\n%v", command, spelled(got), got.Warnings)
		}
	}
}

func fromGitdiff(t *testing.T, g *gitdiff.File) *patch.Patch {
	t.Helper()
	f := &patch.File{OldName: "a/" + g.OldName, NewName: "b/" + g.NewName, OldMode: patch.Mode(g.OldMode), NewMode: patch.Mode(g.NewMode)}
	switch {
	case g.IsNew:
		f.Op, f.OldName = patch.Create, "a/"+g.NewName
	case g.IsDelete:
		f.Op, f.NewName = patch.Delete, "b/"+g.OldName
	case g.IsRename:
		f.Op = patch.Rename
	case g.IsCopy:
		f.Op = patch.Copy
	}
	if !g.IsDelete && g.NewMode == 0 {
		f.NewMode = f.OldMode
	}
	if g.IsBinary {
		data, err := io.ReadAll(g.BinaryFragment.Data())
		if err != nil {
			t.Fatal(err)
		}
		f.Binary = &patch.Binary{Forward: &patch.Payload{Data: data}}
	}
	ops := map[gitdiff.LineOp]hunk.Op{gitdiff.OpContext: hunk.Equal, gitdiff.OpDelete: hunk.Delete, gitdiff.OpAdd: hunk.Insert}
	for _, fragment := range g.TextFragments {
		h := hunk.Hunk{OldStart: max(int(fragment.OldPosition)-1, 0), NewStart: max(int(fragment.NewPosition)-1, 0)}
		for _, line := range fragment.Lines {
			if n := len(h.Runs); n == 0 || h.Runs[n-1].Op != ops[line.Op] {
				h.Runs = append(h.Runs, hunk.Run{Op: ops[line.Op]})
			}
			last := &h.Runs[len(h.Runs)-1]
			last.Text = append(last.Text, line.Line...)
		}
		f.Hunks = append(f.Hunks, h)
	}
	return &patch.Patch{Files: []*patch.File{f}}
}

// A cut may go unnoticed only where what is left is a sound patch: after a
// whole hunk or binary payload, or before the "\ No newline" line of one.
func TestCutAtEveryByte(t *testing.T) {
	dir := twoCommits(t)
	for _, command := range []string{
		"git diff --binary -C HEAD~ HEAD", "git format-patch -1 --stdout -U1", "git diff --color -U0 HEAD~ HEAD -- a d gone",
		"diff -rNu .git/work0 .git/work1 -x type", "diff -rNc .git/work0 .git/work1 -x type", "diff -rN .git/work0 .git/work1 -x type",
	} {
		text := peerOutput(t, dir, command)
		whole := parsed(t, text, nil)
		refused := 0
		for n := 1; n < len(text); n++ {
			p, err := patch.Parse(strings.NewReader(text[:n]), nil)
			if err != nil {
				refused++
				continue
			}
			i := len(p.Files) - 1
			last, rest := p.Files[i], strings.TrimPrefix(text[n:], "\x1b[m")
			if last.Source.Cut || last.Binary != nil && last.Binary.Forward == nil || strings.HasPrefix(rest, `\`) {
				continue
			}
			want := *whole.Files[i]
			want.Hunks = want.Hunks[:min(max(len(last.Hunks), 1), len(want.Hunks))]
			if spelled(&patch.Patch{Files: p.Files[i:]}) != spelled(&patch.Patch{Files: []*patch.File{&want}}) {
				t.Fatalf("%s: a cut after %q goes unnoticed", command, text[max(0, n-200):n])
			}
		}
		if refused < len(text)/2 {
			t.Errorf("%s: only %d of %d cuts are refused", command, refused, len(text))
		}
	}
}
