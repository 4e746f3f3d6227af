package patch_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

// onDisk writes two trees below dir, and returns their paths.
func onDisk(t rapid.TB, dir string, old, new fstest.MapFS) (oldDir, newDir string) {
	t.Helper()
	oldDir, newDir = filepath.Join(dir, "old"), filepath.Join(dir, "new")
	for path, tree := range map[string]fstest.MapFS{oldDir: old, newDir: new} {
		if err := testtree.Write(path, tree); err != nil {
			t.Fatal(err)
		}
	}
	return oldDir, newDir
}

// hidden keeps a tree from being known for one on disk, so that it is read plainly.
type hidden struct{ fs.ReadLinkFS }

func TestShortCutsOnDiskChangeNothing(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the drawn names and links need Unix")
	}
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		oldTree, newTree := testtree.Trees(t, false)
		oldDir, newDir := onDisk(t, dir, oldTree, newTree)
		old, _ := patch.DirFS(oldDir).(fs.ReadLinkFS)
		new, _ := patch.DirFS(newDir).(fs.ReadLinkFS)
		opts := drawOptions(t)
		got, want := diffTrees(t, old, new, opts), diffTrees(t, hidden{old}, hidden{new}, opts)
		if written(t, got) != written(t, want) || !slices.Equal(got.Warnings, want.Warnings) {
			t.Fatalf("got\n%s%v\nand plainly\n%s%v", written(t, got), got.Warnings, written(t, want), want.Warnings)
		}
	})
}

func TestFilesOfOneSizeAreComparedToTheEnd(t *testing.T) {
	const buffer = 512 << 10
	old, new := fstest.MapFS{}, fstest.MapFS{}
	var want []string
	for _, size := range []int{1, buffer - 1, buffer, buffer + 1, 2 * buffer, 2*buffer + 1} {
		name, text := strconv.Itoa(size), strings.Repeat("x", size-1)
		same := &fstest.MapFile{Data: []byte(text + "a"), Mode: 0o644}
		old[name+"-same"], new[name+"-same"] = same, same
		old[name], new[name] = same, &fstest.MapFile{Data: []byte(text + "b"), Mode: 0o644}
		want = append(want, name)
	}
	slices.Sort(want)
	oldDir, newDir := onDisk(t, t.TempDir(), old, new)
	if got := outline(diffTrees(t, patch.DirFS(oldDir), patch.DirFS(newDir), nil)); got != strings.Join(want, " ") {
		t.Errorf("changed: %s; want %s", got, want)
	}
}

func TestManyFilesAreEachCountedOnceAndClosed(t *testing.T) {
	old, new := textTree("gone", "a\n", "d/0", "old\n"), textTree("d/0", "new\n", "e/made", "b\n")
	const unchanged = 600
	for i := range unchanged {
		name := "d/" + strconv.Itoa(i+1)
		old[name] = &fstest.MapFile{Data: []byte(name), Mode: 0o644}
		new[name] = old[name]
	}
	oldDir, newDir := onDisk(t, t.TempDir(), old, new)
	before, cannotCount := os.ReadDir("/proc/self/fd")
	calls := 0
	p := diffTrees(t, patch.DirFS(oldDir), patch.DirFS(newDir), &patch.Options{Progress: func(done, total int) {
		if calls++; done != calls || total != unchanged+3 {
			t.Fatalf("call %d says %d of %d", calls, done, total)
		}
	}})
	if got := outline(p); got != "d/0 +e/made -gone" || calls != unchanged+3 {
		t.Errorf("changed: %s, with %d calls of Progress", got, calls)
	}
	if after, _ := os.ReadDir("/proc/self/fd"); cannotCount == nil && len(after) > len(before) {
		t.Errorf("%d files are open, and %d were before", len(after), len(before))
	}
}
