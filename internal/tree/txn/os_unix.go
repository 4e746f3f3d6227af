//go:build unix

package txn

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// nonblock keeps an open from hanging on a FIFO, and spares package os the
// four system calls with which it would try the flag out.
const nonblock = unix.O_NONBLOCK

func fd(f *os.File) int { return int(f.Fd()) }

// retry repeats a call that a signal has cut short, as happens on FUSE and CIFS.
func retry(call func() error) error {
	for {
		if err := call(); !errors.Is(err, unix.EINTR) {
			return err
		}
	}
}

// tryLock locks the directory itself, which needs no file and no right to write.
func tryLock(dir *os.File) (io.Closer, error) {
	err := retry(func() error { return unix.Flock(fd(dir), unix.LOCK_EX|unix.LOCK_NB) })
	if errors.Is(err, unix.EWOULDBLOCK) {
		return nil, errLocked
	}
	return flock{dir}, err
}

type flock struct{ dir *os.File }

func (l flock) Close() error { return unix.Flock(fd(l.dir), unix.LOCK_UN) }

func rename(src *dir, from string, dst *dir, to string) error {
	return retry(func() error { return unix.Renameat(fd(src.file), from, fd(dst.file), to) })
}

func link(src *dir, from string, dst *dir, to string) error {
	return retry(func() error { return unix.Linkat(fd(src.file), from, fd(dst.file), to, 0) })
}

const linksHaveKinds = false

func symlink(d *dir, target, name string, _ bool) error { return d.root.Symlink(target, name) }

func rmdir(d *dir, name string) error {
	return retry(func() error { return unix.Unlinkat(fd(d.file), name, unix.AT_REMOVEDIR) })
}

// mayWrite returns the error that making a file in d would meet for lack of rights.
func mayWrite(d *dir) error {
	return unix.Faccessat(fd(d.file), ".", unix.W_OK|unix.X_OK, unix.AT_EACCESS)
}

// Only on Windows can a program keep others from renaming a file that it has open.
func held(error) bool               { return false }
func refuseHeld(*dir, string) error { return nil }

func syncDir(f *os.File) error { return f.Sync() }

// syncFile leaves out the flush of the drive's cache that File.Sync adds on
// macOS. The sync of the directory, which always follows, does that for all.
func syncFile(f *os.File) error {
	return retry(func() error { return unix.Fsync(fd(f)) })
}

func ownerOf(info fs.FileInfo) (owner, bool) {
	st, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return owner{}, false
	}
	return owner{int(st.Uid), int(st.Gid)}, true
}

// hasHoles reports whether a file takes less room on the disk than it has bytes.
func hasHoles(info fs.FileInfo) bool {
	st, ok := info.Sys().(*syscall.Stat_t)
	return ok && st.Blocks*512 < st.Size
}

func links(info fs.FileInfo) int {
	if st, ok := info.Sys().(*syscall.Stat_t); ok {
		return int(st.Nlink)
	}
	return 1
}
