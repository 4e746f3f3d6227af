// Package outfile writes the file that -o names.
package outfile

import (
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// Write gives the file called name what write writes, whole or not at all. An
// existing file keeps its mode and, where allowed, its owner and ACL. Symbolic
// links are followed. "-" is standard output; it, devices and pipes are written
// directly. The writer is always an *os.File, and is not buffered.
func Write(name string, write func(io.Writer) error) error { return WriteAs(name, 0o666, write) }

// WriteAs is Write with the permissions, before the umask, that a new file gets.
func WriteAs(name string, perm fs.FileMode, write func(io.Writer) error) error {
	if name == "-" {
		return write(os.Stdout)
	}
	info, err := os.Stat(name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	target, err := followLinks(name)
	if err != nil {
		return err
	}
	switch number, isOpen := descriptor(target); {
	case number == "1":
		return write(os.Stdout)
	case number == "2":
		return write(os.Stderr)
	case isOpen:
		return writeDirectly(name, os.O_APPEND, write)
	case info != nil && !info.Mode().IsRegular():
		return writeDirectly(name, 0, write)
	}
	return replace(target, info, perm, write)
}

// descriptor reports whether name stands for a file that is open already, as
// /dev/fd/3 does, and returns the number if it is one of our own. Whoever opened
// that file would not see another one put in its place.
func descriptor(name string) (number string, isOpen bool) {
	dir, base := filepath.Split(name)
	if real, err := filepath.EvalSymlinks(dir + "."); err == nil {
		dir, _ = filepath.Abs(real) // Without a working directory it matches nothing.
	}
	ownProcess, _ := filepath.EvalSymlinks("/proc/self")
	switch dir = filepath.ToSlash(dir); {
	case dir == "/dev" && base == "stdout":
		return "1", true
	case dir == "/dev" && base == "stderr":
		return "2", true
	case dir == "/dev/fd" || dir == ownProcess+"/fd" && ownProcess != "":
		return base, true
	}
	return "", strings.HasPrefix(dir, "/proc/") && strings.HasSuffix(dir, "/fd")
}

func writeDirectly(name string, flag int, write func(io.Writer) error) error {
	f, err := os.OpenFile(name, os.O_WRONLY|flag, 0)
	if err != nil {
		return err
	}
	return errors.Join(write(f), f.Close())
}

// followLinks is filepath.EvalSymlinks for a file that need not exist yet. It
// stops at a descriptor.
func followLinks(name string) (string, error) {
	const maxLinks = 255
	for range maxLinks {
		target, err := os.Readlink(name)
		if _, isOpen := descriptor(name); isOpen || err != nil {
			return name, nil //nolint:nilerr // It is no link; any other fault shows when it is written.
		}
		if !filepath.IsAbs(target) {
			// Not filepath.Join, which would cancel ".." against a linked directory.
			dir, _ := filepath.Split(name)
			target = dir + target
		}
		name = target
	}
	return "", &fs.PathError{Op: "open", Path: name, Err: errors.New("too many levels of symbolic links")}
}

// replace writes a file beside name and renames it. old is nil for a new file.
func replace(name string, old fs.FileInfo, perm fs.FileMode, write func(io.Writer) error) error {
	dir, _ := filepath.Split(name)
	temp := dir + ".mkpatch-" + strconv.FormatUint(rand.Uint64(), 36) + ".tmp"
	if old != nil {
		perm = 0o600 // until it has the old file's owner
	}
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
	if err != nil {
		return blame(err, temp, name)
	}
	err = fill(f, name, old, write)
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(temp, name)
	}
	if err != nil {
		_ = os.Remove(temp) // The first error is the one to tell.
	}
	return blame(err, temp, name)
}

func fill(f *os.File, name string, old fs.FileInfo, write func(io.Writer) error) error {
	if err := write(f); err != nil {
		return err
	}
	if old != nil {
		if err := txn.Inherit(f, name, old); err != nil {
			return err
		}
	}
	return f.Sync()
}

// blame makes an error about the temporary file name the one that the user knows.
func blame(err error, temp, name string) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok && e.Path == temp {
		return &fs.PathError{Op: e.Op, Path: name, Err: e.Err}
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok && e.Old == temp {
		return &fs.PathError{Op: "replace", Path: name, Err: e.Err}
	}
	return err
}
