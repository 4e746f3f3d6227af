package walk

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// A DirFS is the path of a directory, as an fs.FS. Unlike os.DirFS, it takes names
// that are not valid UTF-8, and it opens files with fewer system calls. Errors
// name files by their path on disk.
type DirFS string

// Open opens the named file or directory for reading.
func (d DirFS) Open(name string) (fs.File, error) { return at(d, "open", name, Open) }

// ReadDir returns the entries of the named directory, sorted by name.
func (d DirFS) ReadDir(name string) ([]fs.DirEntry, error) { return at(d, "readdir", name, os.ReadDir) }

// ReadLink returns the target of the named symbolic link.
func (d DirFS) ReadLink(name string) (string, error) {
	target, err := at(d, "readlink", name, os.Readlink)
	return filepath.ToSlash(target), err
}

// Lstat describes the named file, or the link itself if it is one.
func (d DirFS) Lstat(name string) (fs.FileInfo, error) { return at(d, "lstat", name, os.Lstat) }

// Stat describes the named file.
func (d DirFS) Stat(name string) (fs.FileInfo, error) { return at(d, "stat", name, os.Stat) }

// at calls do with the path on disk of name.
func at[T any](d DirFS, op, name string, do func(path string) (T, error)) (T, error) {
	valid := fs.ValidPath(strings.ToValidUTF8(name, "_"))
	if d == "" || !valid || runtime.GOOS == "windows" && strings.ContainsAny(name, `\:`) {
		var none T
		return none, &fs.PathError{Op: op, Path: name, Err: fs.ErrInvalid}
	}
	// Not filepath.Join, which would cancel ".." against a linked directory.
	return do(strings.TrimSuffix(string(d), "/") + "/" + name)
}
