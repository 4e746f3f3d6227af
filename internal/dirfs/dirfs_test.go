package dirfs_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/internal/dirfs"
)

func TestIsAnFS(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, fstest.MapFS{"a": {Data: []byte("a")}, "sub/b": {Mode: 0o755}}); err != nil {
		t.Fatal(err)
	}
	if err := fstest.TestFS(dirfs.FS(dir), "a", "sub/b"); err != nil {
		t.Error(err)
	}
}

func TestNames(t *testing.T) {
	dir := t.TempDir()
	if _, err := dirfs.FS(dir).Open("\xff/../x"); !errors.Is(err, fs.ErrInvalid) {
		t.Errorf("a name with .. gave %v", err)
	}
	if err := os.WriteFile(filepath.Join(dir, "caf\xe9"), []byte("noir"), 0o666); err != nil {
		t.Skip("this file system only takes Unicode:", err)
	}
	if got, err := fs.ReadFile(dirfs.FS(dir), "caf\xe9"); string(got) != "noir" {
		t.Errorf("got %q, %v", got, err)
	}
}
