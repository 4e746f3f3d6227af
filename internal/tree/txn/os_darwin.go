package txn

import (
	"errors"
	"io/fs"
	"syscall"

	"golang.org/x/sys/unix"
)

func renameExclusive(src *dir, from string, dst *dir, to string) error {
	err := retry(func() error { return unix.RenameatxNp(fd(src.file), from, fd(dst.file), to, unix.RENAME_EXCL) })
	if notAllowed(err) {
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
