package render_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/internal/tools/testenv"
	"github.com/mkpatch/mkpatch/patch"
)

func numbered(prefix string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintln(&b, prefix, i)
	}
	return b.String()
}

type tree map[string]string

func (files tree) write(t *testing.T) string {
	dir := t.TempDir()
	for name, text := range files {
		name = filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// gitStat returns what git makes of the change from old to new.
func gitStat(t *testing.T, old, new string) string {
	repo := t.TempDir()
	git := func(args ...string) string {
		cmd := exec.Command(testenv.Peer(t, "git"), append([]string{"-c", "core.quotePath=false"}, args...)...)
		cmd.Env = append(os.Environ(), "GIT_DIR="+repo, "GIT_CONFIG_GLOBAL="+os.DevNull, "LC_ALL=C")
		out, err := cmd.Output()
		if err != nil {
			t.Fatalf("git %v: %v", args, err)
		}
		return string(out)
	}
	git("init", "--bare")
	var ids []string
	for _, dir := range []string{old, new} {
		git("read-tree", "--empty")
		git("-C", dir, "--work-tree", dir, "add", "-A")
		ids = append(ids, strings.TrimSpace(git("write-tree")))
	}
	return git("diff", "--stat=80", "-M100%", ids[0], ids[1])
}

func TestStatIsGits(t *testing.T) {
	long := strings.Repeat("directory/", 8) + "file"
	for name, c := range map[string]struct{ old, new tree }{
		"equal":     {tree{"a": "1\n"}, tree{"a": "1\n"}},
		"small":     {tree{"a": "1\n2\n", "gone": "x"}, tree{"a": "1\n3\n4\n", "empty": ""}},
		"only adds": {tree{}, tree{"a": "1\n"}},
		"scaled": {
			tree{"a": numbered("a", 700), "b": "1\n", "c": numbered("c", 30)},
			tree{"a": numbered("A", 400), "b": "2\n", "c": numbered("C", 90)},
		},
		"long names":            {tree{}, tree{long: numbered("a", 300), strings.Repeat("n", 90): "1\n"}},
		"long name, short bars": {tree{}, tree{long: "1\n"}},
		"wide names":            {tree{}, tree{"日本語": "1\n", "plain": "2\n"}},
		"binary":                {tree{"a": "\x00" + numbered("a", 99), "b": "1\n"}, tree{"a": "\x00" + numbered("a", 100), "c": "\x00"}},
		"renames": {
			tree{"a": "1\n", "src/x/f": "2\n", "lib/g": "3\n", "top/h": "4\n"},
			tree{"b": "1\n", "src/y/f": "2\n", "lib/sub/g": "3\n", "up/h": "4\n"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			old, new := c.old.write(t), c.new.write(t)
			p, err := patch.DiffFS(t.Context(), os.DirFS(old), os.DirFS(new), nil)
			if err != nil {
				t.Fatal(err)
			}
			var got strings.Builder
			if err := render.Stat(&got, p.Files, false); err != nil {
				t.Fatal(err)
			}
			if want := gitStat(t, old, new); got.String() != want {
				t.Errorf("got\n%swant\n%s", &got, want)
			}
		})
	}
}

func TestTitle(t *testing.T) {
	for _, c := range []struct {
		file patch.File
		want string
	}{
		{patch.File{OldName: "a/x", NewName: "b/x"}, "x"},
		{patch.File{OldName: "v1/src/x", NewName: "v2/src/x"}, "src/x"},
		{patch.File{OldName: "a/x", NewName: "a/x"}, "a/x"},
		{patch.File{OldName: "etc/x.orig", NewName: "etc/x"}, "etc/{x.orig => x}"},
		{patch.File{Op: patch.Create, NewName: "src/x"}, "src/x"},
		{patch.File{Op: patch.Delete, OldName: "a/x"}, "x"},
	} {
		if got := render.Title(&c.file); got != c.want {
			t.Errorf("%q to %q: got %q, want %q", c.file.OldName, c.file.NewName, got, c.want)
		}
	}
}

func TestStatJoinsAChangeOfTypeAndEscapesNames(t *testing.T) {
	var got strings.Builder
	err := render.Stat(&got, []*patch.File{
		{Op: patch.Delete, OldName: "a/x\x1b\n"},
		{Op: patch.Create, NewName: "b/x\x1b\n", NewMode: patch.Symlink},
	}, false)
	if want := " x\\x1b\\n | 0\n 1 file changed, 0 insertions(+), 0 deletions(-)\n"; err != nil || got.String() != want {
		t.Errorf("got %q, %v, want %q", &got, err, want)
	}
}
