// Package dirfs reads a directory on disk as an fs.FS. Unlike os.DirFS, it takes
// names that are not valid UTF-8, and it opens files with fewer system calls.
package dirfs

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// An FS is the path of a directory. Errors name files by their path on disk.
type FS string

// Open opens the named file or directory for reading.
func (d FS) Open(name string) (fs.File, error) { return at(d, "open", name, open) }

// ReadDir returns the entries of the named directory, sorted by name.
func (d FS) ReadDir(name string) ([]fs.DirEntry, error) { return at(d, "readdir", name, os.ReadDir) }

// ReadLink returns the target of the named symbolic link.
func (d FS) ReadLink(name string) (string, error) {
	target, err := at(d, "readlink", name, os.Readlink)
	return filepath.ToSlash(target), err
}

// Lstat describes the named file, or the link itself if it is one.
func (d FS) Lstat(name string) (fs.FileInfo, error) { return at(d, "lstat", name, os.Lstat) }

// Stat describes the named file.
func (d FS) Stat(name string) (fs.FileInfo, error) { return at(d, "stat", name, os.Stat) }

// at calls do with the path on disk of name.
func at[T any](d FS, op, name string, do func(path string) (T, error)) (T, error) {
	valid := fs.ValidPath(strings.ToValidUTF8(name, "_"))
	if d == "" || !valid || runtime.GOOS == "windows" && strings.ContainsAny(name, `\:`) {
		var none T
		return none, &fs.PathError{Op: op, Path: name, Err: fs.ErrInvalid}
	}
	// Not filepath.Join, which would cancel ".." against a linked directory.
	return do(strings.TrimSuffix(string(d), "/") + "/" + name)
}
