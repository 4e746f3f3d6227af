package txn

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

const hasExchange = true

func exchange(d *dir, a, b string) error { return renameWith(unix.RENAME_EXCHANGE, d, a, d, b) }

func renameExclusive(src *dir, from string, dst *dir, to string) error {
	return renameWith(unix.RENAME_NOREPLACE, src, from, dst, to)
}

func renameWith(flag uint, src *dir, from string, dst *dir, to string) error {
	err := retry(func() error { return unix.Renameat2(fd(src.file), from, fd(dst.file), to, flag) })
	// A sandbox answers EPERM. If that is the file's own answer, the plain calls
	// will give it again.
	if notAllowed(err) {
		return errors.ErrUnsupported
	}
	return err
}

const zfsMagic = 0x2fc12fc1

// canSyncVolume knows the file systems on which syncfs is as good as an fsync
// of each file. On FUSE, for one, it does not reach the server.
func canSyncVolume(f *os.File) bool {
	var st unix.Statfs_t
	var system unix.Utsname
	if unix.Fstatfs(fd(f), &st) != nil || unix.Uname(&system) != nil || !syncfsReportsErrors(unix.ByteSliceToString(system.Release[:])) {
		return false
	}
	switch uint32(st.Type) {
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC,
		unix.TMPFS_MAGIC, unix.OVERLAYFS_SUPER_MAGIC, zfsMagic:
		return true
	}
	return false
}

// syncfsReportsErrors reports whether a release of Linux is 5.8 or later. Before
// that, syncfs succeeds even if the disk has failed to write.
func syncfsReportsErrors(release string) bool {
	var major, minor int
	_, err := fmt.Sscanf(release, "%d.%d", &major, &minor)
	return err == nil && (major > 5 || major == 5 && minor >= 8)
}

func syncVolume(dir *os.File) error {
	if err := retry(func() error { return unix.Syncfs(fd(dir)) }); err != nil {
		return err
	}
	// Without a journal, ext4 writes its last blocks after it has flushed the
	// drive's cache.
	return unlessUnsyncable(syncDir(dir))
}

// startWriteBack is only a hint. It does not wait, so it takes no error away from
// the sync that follows.
func startWriteBack(f *os.File, from, size int64) {
	_ = unix.SyncFileRange(fd(f), from, size, unix.SYNC_FILE_RANGE_WRITE)
}

func device(info fs.FileInfo) uint64 {
	if st, ok := info.Sys().(*syscall.Stat_t); ok {
		return uint64(st.Dev) //nolint:unconvert // It has 32 bits on some processors.
	}
	return 0
}

func changeTime(info fs.FileInfo) int64 {
	if st, ok := info.Sys().(*syscall.Stat_t); ok {
		return st.Ctim.Nano()
	}
	return 0
}

// dropACL removes the ACLs that f has inherited from its directory.
func dropACL(f *os.File, isDir bool) error {
	names := []string{accessACL}
	if isDir {
		names = append(names, defaultACL)
	}
	for _, name := range names {
		err := retry(func() error { return unix.Fremovexattr(fd(f), name) })
		if err != nil && !errors.Is(err, unix.ENODATA) && !notAllowed(err) {
			return err
		}
	}
	return nil
}
