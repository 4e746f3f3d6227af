package overlay_test

import (
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// A watchedFS notes the names that are looked up.
type watchedFS struct {
	fstest.MapFS
	mu   sync.Mutex
	seen map[string]bool
}

func (w *watchedFS) Lstat(name string) (fs.FileInfo, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.seen[name] = true; name == "locked" {
		return nil, fs.ErrPermission
	}
	return w.MapFS.Lstat(name)
}

func TestPrefetchLooksOnlyWhereGetWould(t *testing.T) {
	files := fstest.MapFS{".git/config": {}, "link": {Mode: fs.ModeSymlink, Data: []byte("d0")}}
	forbidden := []string{".git/config", "../up", "/etc/passwd", "link/f0"}
	var plain []string
	for i := range 1000 {
		plain = append(plain, fmt.Sprintf("d%d/f%d", i%7, i))
		files[plain[i]] = &fstest.MapFile{}
	}
	fsys := &watchedFS{MapFS: files, seen: map[string]bool{}}
	tree := overlay.Over(fsys)
	tree.Prefetch(t.Context(), slices.Concat(forbidden, []string{"locked", "absent"}, plain))
	for _, name := range append(forbidden, ".git", "..", "/etc") {
		if fsys.seen[name] {
			t.Errorf("%s was looked up", name)
		}
	}

	clear(fsys.seen)
	tree.Prefetch(t.Context(), plain)
	for _, name := range plain {
		if e, err := tree.Get(name); err != nil || e.Kind != txn.File {
			t.Fatalf("%s: got kind %d, %v", name, e.Kind, err)
		}
	}
	if e, err := tree.Get("absent"); err != nil || e.Exists() {
		t.Errorf("absent: got kind %d, %v", e.Kind, err)
	}
	if len(fsys.seen) > 0 {
		t.Errorf("looked up again: %q", slices.Sorted(maps.Keys(fsys.seen)))
	}
	if _, err := tree.Get("locked"); err == nil {
		t.Error("an error was lost")
	}
}
