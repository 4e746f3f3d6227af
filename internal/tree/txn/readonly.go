package txn

import (
	"errors"
	"io/fs"
	"os"
)

// On Windows a read-only file resists being replaced or removed. It has to be made
// writable first, and all names of a file share its mode.

func (d *dir) isGuarded(info fs.FileInfo) bool {
	return d.guardsReadOnly && info != nil && info.Mode().IsRegular() && info.Mode()&0o200 == 0
}

func (d *dir) chmod(name string, mode fs.FileMode) error {
	return d.do("metadata", name, func() error { return d.root.Chmod(name, mode) })
}

// overwrite is rename for a file that is known to be there, and whose second name,
// if it has one, is spare.
func (d *dir) overwrite(from, to, spare string) error {
	err := d.rename(from, d, to)
	if !errors.Is(err, fs.ErrPermission) {
		return err
	}
	info, _ := d.lstat(to)
	if !d.isGuarded(info) {
		return err
	}
	if err := d.chmod(to, info.Mode()|0o200); err != nil {
		return err
	}
	if err := d.rename(from, d, to); err != nil {
		return errors.Join(err, d.chmod(to, info.Mode()))
	}
	if spare == "" {
		return nil
	}
	return d.chmod(spare, info.Mode())
}

// removeSpare removes what info describes, which may be a second name of the file
// called first. On older versions of Windows, package os makes it writable for that.
func (d *dir) removeSpare(spare string, info fs.FileInfo, first string) error {
	if err := d.remove(spare); err != nil || !d.isGuarded(info) {
		return err
	}
	if now, _ := d.lstat(first); now != nil && os.SameFile(now, info) && now.Mode() != info.Mode() {
		return d.chmod(first, info.Mode())
	}
	return nil
}
