package tree_test

import (
	"fmt"
	"io/fs"
	"os"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/internal/tree"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// With more directories than stay open, each reader closes those of the others.
func TestReadersShareOpenDirectories(t *testing.T) {
	files := fstest.MapFS{}
	for i := range 300 {
		name := fmt.Sprintf("top/d%d/f", i)
		files[name] = &fstest.MapFile{Data: []byte(name)}
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	root, _, err := tree.Open(t.Context(), dir, tree.ReadUnlocked, txn.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer root.Close()
	var readers sync.WaitGroup
	for range 16 {
		readers.Go(func() {
			for name := range files {
				if got, err := fs.ReadFile(root, name); string(got) != name || err != nil {
					t.Errorf("%s: got %q, %v", name, got, err)
				}
			}
		})
	}
	readers.Wait()
}
