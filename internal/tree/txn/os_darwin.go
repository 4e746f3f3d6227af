package txn

import (
	"errors"
	"io/fs"
	"syscall"

	"golang.org/x/sys/unix"
)

// exchange is left to Linux. A link and a rename do the same job here.
func exchange(*dir, string, string) error { return errors.ErrUnsupported }

func renameExclusive(src *dir, from string, dst *dir, to string) error {
	err := retry(func() error { return unix.RenameatxNp(fd(src.file), from, fd(dst.file), to, unix.RENAME_EXCL) })
	if errors.Is(err, unix.EINVAL) {
		return errors.ErrUnsupported
	}
	return err
}

func changeTime(info fs.FileInfo) int64 {
	if st, ok := info.Sys().(*syscall.Stat_t); ok {
		return st.Ctimespec.Nano()
	}
	return 0
}
