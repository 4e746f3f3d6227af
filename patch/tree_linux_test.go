package patch_test

import (
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/patch"
)

func TestScarceDescriptorsAreNotHoarded(t *testing.T) {
	tree := fstest.MapFS{}
	for i := range 100 {
		tree[strconv.Itoa(i)+"/f"] = &fstest.MapFile{Mode: 0o644}
	}
	oldDir, newDir := onDisk(t, t.TempDir(), tree, tree)
	var limit syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit))
	defer func() { must(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &limit)) }()
	must(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &syscall.Rlimit{Cur: 48, Max: limit.Max}))
	count := func() int {
		open, err := os.ReadDir("/proc/self/fd")
		must(t, err)
		return len(open)
	}
	// With one worker, nothing is being read while Progress is called.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	before := count()
	diffTrees(t, patch.DirFS(oldDir), patch.DirFS(newDir), &patch.Options{Progress: func(done, _ int) {
		if now := count(); now > before {
			t.Fatalf("after %d paths %d files are open, and %d were before", done, now, before)
		}
	}})
}

func TestPathsLongerThanTheSystemTakes(t *testing.T) {
	deep := strings.Repeat(strings.Repeat("d", 199)+"/", 25)
	write := func(changed string) string {
		dir := t.TempDir()
		root, err := os.OpenRoot(dir)
		must(t, err)
		defer root.Close()
		must(t, root.MkdirAll(deep, 0o755))
		must(t, root.WriteFile(deep+"changed", []byte(changed), 0o644))
		must(t, root.WriteFile(deep+"same", []byte("same\n"), 0o644))
		return dir
	}
	if got := outline(diffTrees(t, patch.DirFS(write("old\n")), patch.DirFS(write("new\n")), nil)); got != deep+"changed" {
		t.Errorf("changed: %q", got)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
