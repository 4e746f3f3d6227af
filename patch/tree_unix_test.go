//go:build unix

package patch_test

import (
	"io/fs"
	"syscall"
	"testing"
	"testing/fstest"
	"time"

	"github.com/mkpatch/mkpatch/patch"
)

// Behind FUSE or NFS, a file and its snapshot have one device and inode number.
func TestOneInodeNumberIsNotOneFile(t *testing.T) {
	file := func(data string, written int64) *fstest.MapFile {
		return &fstest.MapFile{Data: []byte(data), Mode: 0o644, ModTime: time.Unix(written, 0), Sys: &syscall.Stat_t{Dev: 1, Ino: 2}}
	}
	output, err := fs.Stat(fstest.MapFS{"x.patch": file("", 3)}, "x.patch")
	if err != nil {
		t.Fatal(err)
	}
	old, new := fstest.MapFS{"f": file("a\n", 1)}, fstest.MapFS{"f": file("b\n", 2)}
	if got := outline(diffTrees(t, old, new, &patch.Options{Omit: []fs.FileInfo{output}})); got != "f" {
		t.Errorf("changed: %q", got)
	}
}
