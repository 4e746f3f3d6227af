package txn

import (
	"errors"
	"io/fs"
	"os"
	"path"

	"github.com/mkpatch/mkpatch/internal/sys/openfiles"
)

// A gate runs a call that writes to the file system. All such calls pass
// through one, so that tests can fail, watch or stop at each.
type gate func(op, path string, call func() error) error

// A dir is an open directory. Its methods take single names, so none of them
// passes through a symbolic link.
type dir struct {
	path string // below the top, which has ""
	root *os.Root
	top  *os.Root // for a rename between directories on Windows
	file *os.File // for the calls that os.Root lacks
	info fs.FileInfo
	dirSettings
}

// dirSettings are the same for all directories of a Tree.
type dirSettings struct {
	gate gate
	// depth is how many directories one cursor may hold open.
	depth int
	// guardsReadOnly says that a rename does not replace a read-only file.
	guardsReadOnly bool
}

func newDir(root *os.Root, path string, settings dirSettings) (*dir, error) {
	file, err := root.OpenFile(".", os.O_RDONLY|nonblock, 0)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	return &dir{path, root, root, file, info, settings}, nil
}

func (d *dir) close() {
	_ = d.file.Close()
	_ = d.root.Close()
}

func (d *dir) join(name string) string { return path.Join(d.path, name) }

func (d *dir) do(op, name string, call func() error) error { return d.gate(op, d.join(name), call) }

// lstat returns nil, and no error, if nothing has that name.
func (d *dir) lstat(name string) (fs.FileInfo, error) {
	info, err := d.root.Lstat(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return info, err
}

// child opens a subdirectory. os.Root would follow a link that stays inside,
// even into .git, so what it opens has to be what Lstat found.
func (d *dir) child(name string) (*dir, error) {
	info, err := d.lstat(name)
	if err != nil {
		return nil, err
	}
	if info == nil || !info.IsDir() {
		return nil, changed(d.join(name))
	}
	root, err := d.root.OpenRoot(name)
	if err != nil {
		return nil, err
	}
	sub, err := newDir(root, d.join(name), d.dirSettings)
	if err != nil {
		_ = root.Close()
		return nil, err
	}
	sub.top = d.top
	if !os.SameFile(info, sub.info) {
		sub.close()
		return nil, changed(sub.path)
	}
	return sub, nil
}

// openRegular opens an existing regular file, and never what a link leads to.
func (d *dir) openRegular(name string, flag int) (*os.File, fs.FileInfo, error) {
	want, err := d.lstat(name)
	if err != nil {
		return nil, nil, err
	}
	if want == nil || !want.Mode().IsRegular() {
		return nil, nil, changed(d.join(name))
	}
	f, err := openfiles.PastLease(flag|nonblock, func(flags int) (*os.File, error) { return d.root.OpenFile(name, flags, 0) })
	if err != nil {
		return nil, nil, err
	}
	info, err := f.Stat()
	if err == nil && !os.SameFile(want, info) {
		err = changed(d.join(name))
	}
	if err != nil {
		_ = f.Close()
		return nil, nil, err
	}
	return f, info, nil
}

func (d *dir) names() ([]string, error) {
	f, err := d.root.Open(".")
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return f.Readdirnames(0)
}

func (d *dir) create(name string, perm fs.FileMode) (f *os.File, err error) {
	err = d.do("create", name, func() error {
		f, err = d.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL|nonblock, perm)
		return err
	})
	return f, err
}

func (d *dir) mkdir(name string, perm fs.FileMode) error {
	return d.do("mkdir", name, func() error { return d.root.Mkdir(name, perm) })
}

// remove takes away one of our own entries, if it is there.
func (d *dir) remove(name string) error {
	return d.do("remove", name, func() error { return d.root.RemoveAll(name) })
}

// rmdir removes name only if it is an empty directory.
func (d *dir) rmdir(name string) error {
	return d.do("rmdir", name, func() error { return rmdir(d, name) })
}

// rename replaces whatever has the new name.
func (d *dir) rename(from string, dst *dir, to string) error {
	return dst.do("rename", to, func() error { return rename(d, from, dst, to) })
}

// exchange swaps two entries in one step, or returns errors.ErrUnsupported.
func (d *dir) exchange(a, b string) error {
	return d.do("exchange", b, func() error { return exchange(d, a, b) })
}

// move renames an entry, and returns fs.ErrExist if the new name is taken. If
// it reports linked, the entry still has its old name too.
func (d *dir) move(from string, dst *dir, to string) (linked bool, err error) {
	err = dst.do("move", to, func() error { return renameExclusive(d, from, dst, to) })
	if !errors.Is(err, errors.ErrUnsupported) {
		return false, err
	}
	// A new link cannot overwrite either. Where there are no links, and for a
	// directory, the best that can be done is to look first.
	if dst.do("link", to, func() error { return link(d, from, dst, to) }) == nil {
		return true, nil
	}
	switch info, err := dst.lstat(to); {
	case err != nil:
		return false, err
	case info != nil:
		return false, fs.ErrExist
	}
	return false, d.rename(from, dst, to)
}
