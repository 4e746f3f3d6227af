//go:build unix

package walk

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/mkpatch/mkpatch/internal/sys/openfiles"
)

// A file is a regular file on a bare descriptor, and its own fs.FileInfo. An
// os.File costs five more system calls, as it is offered to the poller.
type file struct {
	fd   int
	path string
	stat syscall.Stat_t
}

// readOnly has O_NONBLOCK, which keeps a named pipe from holding up an open for ever.
const readOnly = syscall.O_RDONLY | syscall.O_CLOEXEC | syscall.O_NONBLOCK

// Open opens a file for reading, with few system calls. It does not wait for the writer of a pipe.
func Open(path string) (fs.File, error) {
	fd, err := openfiles.PastLease(readOnly, func(flags int) (int, error) { return openPath(path, flags) })
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	f := &file{fd: fd, path: path}
	if syscall.Fstat(fd, &f.stat) != nil || f.stat.Mode&syscall.S_IFMT != syscall.S_IFREG {
		return os.NewFile(uintptr(fd), path), nil //nolint:nilerr // The os.File will tell what is wrong.
	}
	return f, nil
}

func openDir(path string) (int, error) { return openPath(path, readOnly|syscall.O_DIRECTORY) }

// openPath goes in stages where a path is longer than the system takes at once.
func openPath(path string, flags int) (int, error) {
	fd, err := uninterrupted(func() (int, error) { return syscall.Open(path, flags, 0) })
	slash := strings.LastIndexByte(path, '/')
	if !errors.Is(err, syscall.ENAMETOOLONG) || slash <= 0 {
		return fd, err
	}
	dir, err := openDir(path[:slash])
	if err != nil {
		return dir, err
	}
	defer syscall.Close(dir)
	return uninterrupted(func() (int, error) { return unix.Openat(dir, path[slash+1:], flags, 0) })
}

func uninterrupted(call func() (int, error)) (int, error) {
	for {
		if n, err := call(); !errors.Is(err, syscall.EINTR) {
			return n, err
		}
	}
}

func (f *file) Read(p []byte) (int, error) {
	const most = 1 << 30 // macOS refuses to read 2 GiB at once
	n, err := uninterrupted(func() (int, error) { return syscall.Read(f.fd, p[:min(len(p), most)]) })
	switch {
	case err != nil:
		return 0, &fs.PathError{Op: "read", Path: f.path, Err: err}
	case n == 0 && len(p) > 0:
		return 0, io.EOF
	}
	return n, nil
}

func (f *file) ReadAt(p []byte, at int64) (n int, err error) {
	for n < len(p) {
		got, err := uninterrupted(func() (int, error) { return syscall.Pread(f.fd, p[n:], at+int64(n)) })
		switch {
		case err != nil:
			return n, &fs.PathError{Op: "read", Path: f.path, Err: err}
		case got == 0:
			return n, io.EOF
		}
		n += got
	}
	return n, nil
}

// Direct implements whole.Direct.
func (f *file) Direct() {}

func (f *file) Close() error {
	fd := f.fd
	if fd < 0 {
		return fs.ErrClosed
	}
	f.fd = -1
	return syscall.Close(fd)
}

func (f *file) Stat() (fs.FileInfo, error) { return f, nil }
func (f *file) Name() string               { return filepath.Base(f.path) }
func (f *file) Size() int64                { return f.stat.Size }
func (f *file) IsDir() bool                { return false }
func (f *file) Sys() any                   { return &f.stat }

// ModTime asks the system again: each one has its own name for this field, and
// comparing trees does not need it.
func (f *file) ModTime() time.Time {
	info, err := os.Stat(f.path)
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}

func (f *file) Mode() fs.FileMode { return permissions(&f.stat) }

// permissions returns a mode without its type.
func permissions(stat *syscall.Stat_t) fs.FileMode {
	mode := fs.FileMode(stat.Mode).Perm()
	if stat.Mode&syscall.S_ISUID != 0 {
		mode |= fs.ModeSetuid
	}
	if stat.Mode&syscall.S_ISGID != 0 {
		mode |= fs.ModeSetgid
	}
	if stat.Mode&syscall.S_ISVTX != 0 {
		mode |= fs.ModeSticky
	}
	return mode
}

// sameFile is os.SameFile, also for the files that a DirFS has opened.
func sameFile(a, b fs.FileInfo) bool {
	x, xOK := a.Sys().(*syscall.Stat_t)
	y, yOK := b.Sys().(*syscall.Stat_t)
	return xOK && yOK && x.Dev == y.Dev && x.Ino == y.Ino
}

// SameDevice reports whether two special files stand for the same device.
func SameDevice(a, b fs.FileInfo) bool {
	x, xOK := a.Sys().(*syscall.Stat_t)
	y, yOK := b.Sys().(*syscall.Stat_t)
	return !xOK || !yOK || x.Rdev == y.Rdev
}
