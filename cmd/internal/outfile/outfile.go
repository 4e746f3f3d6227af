// Package outfile writes the file that -o names.
package outfile

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Write gives the file called name what write writes, whole or not at all. An
// existing file keeps its mode and, where that is allowed, its owner. Symbolic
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
	if info != nil && (!info.Mode().IsRegular() || isDescriptor(name)) {
		return writeDirectly(name, write)
	}
	target, err := followLinks(name)
	if err != nil {
		return err
	}
	return replace(target, info, perm, write)
}

// isDescriptor reports whether name stands for a file that is open already.
// Whoever opened it would not see a file put in its place.
func isDescriptor(name string) bool {
	return name == "/dev/stdout" || name == "/dev/stderr" ||
		strings.HasPrefix(name, "/dev/fd/") || strings.HasPrefix(name, "/proc/self/fd/")
}

func writeDirectly(name string, write func(io.Writer) error) error {
	if name == "/dev/stdout" {
		return write(os.Stdout)
	}
	flags := os.O_WRONLY
	if isDescriptor(name) {
		flags |= os.O_APPEND
	}
	f, err := os.OpenFile(name, flags, 0)
	if err != nil {
		return err
	}
	return errors.Join(write(f), f.Close())
}

// followLinks is filepath.EvalSymlinks for a file that need not exist yet.
func followLinks(name string) (string, error) {
	const maxLinks = 255
	for range maxLinks {
		target, err := os.Readlink(name)
		if err != nil {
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
	temp := dir + ".mkpatch-" + rand.Text() + ".tmp"
	if old != nil {
		perm = 0o600 // until it has the old file's owner
	}
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
	if err != nil {
		return blame(err, temp, name)
	}
	err = fill(f, old, write)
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

func fill(f *os.File, old fs.FileInfo, write func(io.Writer) error) error {
	if err := write(f); err != nil {
		return err
	}
	if old != nil {
		if err := f.Chmod(inherit(f, old)); err != nil {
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
