//go:build unix

package outfile

import (
	"io/fs"
	"os"
	"syscall"
)

// inherit gives f as much of old's ownership as this user may, and returns the
// mode that f should have.
func inherit(f *os.File, old fs.FileInfo) fs.FileMode {
	stat, ok := old.Sys().(*syscall.Stat_t)
	if !ok || f.Chown(int(stat.Uid), int(stat.Gid)) == nil {
		return old.Mode()
	}
	perm := old.Mode().Perm()
	if f.Chown(-1, int(stat.Gid)) != nil {
		// Another group gets no more than everyone had.
		perm &^= 0o070 &^ (perm << 3)
	}
	return perm
}
