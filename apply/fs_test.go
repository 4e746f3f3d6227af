package apply_test

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

// plannedFS returns the plan's view of the change from old to new, over base.
func plannedFS(t rapid.TB, base, old, new fs.FS) fs.FS {
	t.Helper()
	p, err := patch.DiffFS(ctx, old, new, nil)
	check(t, err)
	plan, err := apply.NewPlan(ctx, base, nil, p)
	check(t, err)
	return plan.FS()
}

// namesIn lists files, links and directories.
func namesIn(t rapid.TB, fsys fs.FS) (names []string) {
	t.Helper()
	check(t, fs.WalkDir(fsys, ".", func(name string, _ fs.DirEntry, err error) error {
		names = append(names, name)
		return err
	}))
	return names
}

func TestPlanFSIsTheNewTree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Trees(t, false)
		view := plannedFS(t, old, old, new)
		check(t, testtree.Compare(view, new))
		if got, want := namesIn(t, view), namesIn(t, new); !slices.Equal(got, want) {
			t.Fatalf("lists %q, want %q", got, want)
		}
		for _, name := range namesIn(t, old) {
			if _, err := fs.Lstat(view, name); err == nil && !slices.Contains(namesIn(t, new), name) && !throughLink(new, name) {
				t.Fatalf("%s is still there", name)
			}
		}
		check(t, testtree.Compare(plannedFS(t, view, view, old), old))
	})
}

func throughLink(tree fstest.MapFS, name string) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(tree)), func(link string) bool {
		return tree[link].Mode == fs.ModeSymlink && strings.HasPrefix(name, link+"/")
	})
}

func TestPlanFSIsWhatACommitLeaves(t *testing.T) {
	file := func(mode fs.FileMode, text string) *fstest.MapFile {
		return &fstest.MapFile{Mode: mode, Data: []byte(text)}
	}
	old := fstest.MapFS{
		"same/file": file(0o644, "same\n"), "same/link": file(fs.ModeSymlink, "file"),
		"secret": file(0o600, "old\n"), "run": file(0o640, "run\n"), "moved": file(0o600, "moved\n"),
		"gone/deep/file": file(0o644, "gone\n"), "was-dir/file": file(0o644, "dir\n"), "was-link": file(fs.ModeSymlink, "same"),
	}
	new := fstest.MapFS{
		"same/file": old["same/file"], "same/link": old["same/link"],
		"secret": file(0o600, "new\n"), "run": file(0o750, "run\n"), "to/here": old["moved"],
		"was-dir": file(0o644, "file\n"), "was-link/other": file(0o755, "other\n"),
		"to/secret": file(fs.ModeSymlink, "../secret"), "to/same": file(fs.ModeSymlink, "../same/"),
	}
	dir := t.TempDir()
	check(t, testtree.Write(dir, old))
	check(t, os.Mkdir(filepath.Join(dir, "empty"), 0o755))
	for _, base := range []fs.FS{old, os.DirFS(dir), patch.DirFS(dir)} {
		view := plannedFS(t, base, old, new)
		check(t, fstest.TestFS(view, slices.Collect(maps.Keys(new))...))
		for name, want := range new {
			if info, err := fs.Lstat(view, name); err != nil || info.Mode() != want.Mode && want.Mode.IsRegular() {
				t.Errorf("%s is %v, %v; want mode %v", name, info, err, want.Mode)
			}
		}
		for name, want := range map[string]string{"to/secret": "new\n", "to/same/link": "same\n"} {
			if got, err := fs.ReadFile(view, name); string(got) != want {
				t.Errorf("%s holds %q, %v; want %q", name, got, err, want)
			}
		}
		for _, name := range []string{"gone", "moved", "was-link/file", "was-dir/file"} {
			if _, err := view.Open(name); !errors.Is(err, fs.ErrNotExist) {
				t.Errorf("%s: got %v, want no such file", name, err)
			}
		}
	}

	view := plannedFS(t, os.DirFS(dir), old, new)
	want := namesIn(t, view)
	p, err := patch.DiffFS(ctx, old, new, nil)
	check(t, err)
	_, err = apply.Dir(ctx, dir, &apply.Options{NoSync: true}, p)
	check(t, err)
	if got := namesIn(t, os.DirFS(dir)); !slices.Equal(got, want) {
		t.Errorf("the commit left %q, and the plan showed %q", got, want)
	}
	if _, err := fs.ReadFile(view, "secret"); !errors.Is(err, apply.ErrChanged) {
		t.Errorf("after the commit: got %v, want ErrChanged", err)
	}
}

func TestPlanFSKeepsLinksInside(t *testing.T) {
	links := fstest.MapFS{}
	for name, target := range map[string]string{"up": "../x", "absolute": "/x", "loop": "loop"} {
		links[name] = &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte(target)}
	}
	plan, err := apply.NewPlan(ctx, links, nil)
	check(t, err)
	for name := range links {
		if _, err := plan.FS().Open(name); err == nil || name != "loop" && !errors.Is(err, apply.ErrUnsafeName) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
