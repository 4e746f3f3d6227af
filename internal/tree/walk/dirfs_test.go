package walk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
)

func TestIsAnFS(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, fstest.MapFS{"a": {Data: []byte("a")}, "sub/b": {Mode: 0o755}}); err != nil {
		t.Fatal(err)
	}
	if err := fstest.TestFS(DirFS(dir), "a", "sub/b"); err != nil {
		t.Error(err)
	}
}

func TestNames(t *testing.T) {
	dir := t.TempDir()
	if _, err := DirFS(dir).Open("\xff/../x"); !errors.Is(err, fs.ErrInvalid) {
		t.Errorf("a name with .. gave %v", err)
	}
	if err := os.WriteFile(filepath.Join(dir, "caf\xe9"), []byte("noir"), 0o666); err != nil {
		t.Skip("this file system only takes Unicode:", err)
	}
	if got, err := fs.ReadFile(DirFS(dir), "caf\xe9"); string(got) != "noir" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestListIsReadDir(t *testing.T) {
	// These take several reads of the directory.
	files := fstest.MapFS{"sub/dir/f": {}}
	for i := range 600 {
		files["sub/"+strings.Repeat("n", 1+i%200)+strconv.Itoa(i)] = &fstest.MapFile{}
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	if err := os.Chmod(filepath.Join(dir, "sub"), fs.ModeSticky|0o750); err != nil {
		t.Fatal(err)
	}
	mode, got, err := readDir(DirFS(dir), "sub")
	wantMode, want, wantErr := readDir(os.DirFS(dir), "sub")
	if err != nil || wantErr != nil || mode != wantMode || len(got) != len(files) || !slices.Equal(got, want) {
		t.Errorf("got %v with %d entries, %v; want %v with %d, %v", mode, len(got), err, wantMode, len(want), wantErr)
	}
	if _, _, err := readDir(DirFS(dir), "absent"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing directory gave %v", err)
	}
}
