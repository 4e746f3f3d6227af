//go:build unix

package walk

import (
	"bytes"
	"syscall"

	"golang.org/x/sys/unix"
)

// twins are a directory of one name in two trees. They compare its files with few
// system calls and no path to walk.
type twins struct {
	dirs   [2]int // descriptors, or closed
	bufs   [2][]byte
	closer *batchCloser
}

const closed = -1

// openTwins returns the named directory of a and b. It reads files into two
// buffers of one size.
func openTwins(a, b DirFS, name string, bufA, bufB []byte, closer *batchCloser) *twins {
	t := &twins{dirs: [2]int{closed, closed}, bufs: [2][]byte{bufA, bufB}, closer: closer}
	for i, tree := range [...]DirFS{a, b} {
		if fd, err := at(tree, "open", name, openDir); err == nil {
			t.dirs[i] = fd
		}
	}
	return t
}

// Alike reports whether both directories are sure to have a regular file of that
// name with the same mode and content. After any error it reports false.
func (t *twins) Alike(name string) bool {
	var a, b unix.Stat_t
	fileA := t.open(t.dirs[0], name, &a)
	defer t.release(fileA)
	fileB := t.open(t.dirs[1], name, &b)
	defer t.release(fileB)
	switch {
	case fileA == closed || fileB == closed:
		return false
	case a.Mode&syscall.S_IFMT != syscall.S_IFREG || a.Mode != b.Mode || a.Size != b.Size:
		return false
	}
	return hardLinked(&a, &b) || t.sameContent(fileA, fileB, a.Size)
}

// hardLinked reports whether two files of one size are names of one file. Device
// and inode do not show that: behind FUSE or NFS, a file and its older snapshot
// have the same.
func hardLinked(a, b *unix.Stat_t) bool {
	return a.Dev == b.Dev && a.Ino == b.Ino && a.Nlink > 1 && a.Nlink == b.Nlink && a.Mtim == b.Mtim && a.Ctim == b.Ctim
}

// open returns a descriptor, or closed.
func (t *twins) open(dir int, name string, stat *unix.Stat_t) int {
	if dir == closed {
		return closed
	}
	fd, err := unix.Openat(dir, name, readOnly, 0)
	if err != nil {
		return closed
	}
	if unix.Fstat(fd, stat) != nil {
		t.release(fd)
		return closed
	}
	return fd
}

// sameContent takes a short read that stops right at the stated size for the end.
// The size alone is not trusted, since files such as those in /proc state a wrong one.
func (t *twins) sameContent(a, b int, size int64) bool {
	bufA, bufB := t.bufs[0], t.bufs[1]
	for offset := int64(0); ; {
		n, errA := syscall.Pread(a, bufA, offset)
		m, errB := syscall.Pread(b, bufB, offset)
		if errA != nil || errB != nil || !bytes.Equal(bufA[:n], bufB[:m]) {
			return false
		}
		if offset += int64(n); n == 0 || offset == size && n < len(bufA) {
			return true
		}
	}
}

// Close closes the directories.
func (t *twins) Close() {
	t.release(t.dirs[0])
	t.release(t.dirs[1])
}

func (t *twins) release(fd int) {
	if fd != closed {
		t.closer.close(fd)
	}
}
