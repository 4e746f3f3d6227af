package overlay

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"path"
	"syscall"
	"time"
)

// atName does an operation of fs.FS on the node that a name leads to, and gives
// any error the name that was asked for.
func atName[T any](v *view, op, name string, follow bool, do func(node) (T, error)) (result T, err error) {
	n, err := v.find(name, follow)
	if err == nil {
		result, err = do(n)
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	if err != nil {
		var none T
		return none, &fs.PathError{Op: op, Path: name, Err: err}
	}
	return result, nil
}

func (v *view) Open(name string) (fs.File, error) {
	return atName(v, "open", name, true, func(n node) (fs.File, error) { return v.open(n, path.Base(name)) })
}

func (v *view) Stat(name string) (fs.FileInfo, error) {
	return atName(v, "stat", name, true, func(n node) (fs.FileInfo, error) { return n.stat(path.Base(name)) })
}

func (v *view) Lstat(name string) (fs.FileInfo, error) {
	return atName(v, "lstat", name, false, func(n node) (fs.FileInfo, error) { return n.stat(path.Base(name)) })
}

func (v *view) ReadLink(name string) (string, error) {
	return atName(v, "readlink", name, false, func(n node) (string, error) {
		if n.kind() != fs.ModeSymlink {
			return "", fs.ErrInvalid
		}
		return v.target(n)
	})
}

// open opens n, which is no link, under a name that may be that of a link to it.
func (v *view) open(n node, name string) (fs.File, error) {
	var data []byte
	var err error
	switch {
	case n.kind() == fs.ModeDir:
		entries, err := v.list(n)
		return &openDir{info: n.describe(name, 0), rest: entries}, err
	case n.info == nil:
		data, err = n.entry.Read(nil)
	case name == n.info.Name() || !n.info.Mode().IsRegular():
		return v.base.Open(n.path)
	default:
		data, err = fs.ReadFile(v.base, n.path)
	}
	return openFile{bytes.NewReader(data), n.describe(name, len(data))}, err
}

// stat has to make the content of a planned file, to learn its size.
func (n node) stat(name string) (fs.FileInfo, error) {
	data, err := n.entry.Read(nil)
	if err != nil {
		return nil, err
	}
	return n.describe(name, len(data)), nil
}

// describe takes the size that n has if it is planned.
func (n node) describe(name string, size int) fs.FileInfo {
	switch {
	case n.info != nil && name == n.info.Name():
		return n.info
	case n.info != nil:
		return fileInfo{name, n.info.Size(), n.info.Mode(), n.info.ModTime()}
	case n.kind() == fs.ModeDir:
		return fileInfo{name: name, mode: fs.ModeDir | 0o755}
	case n.kind() == fs.ModeSymlink:
		return fileInfo{name, int64(size), fs.ModeSymlink | 0o777, n.entry.ModTime}
	}
	mode, _ := n.entry.Mode()
	return fileInfo{name, int64(size), mode, n.entry.ModTime}
}

type fileInfo struct {
	name    string
	size    int64
	mode    fs.FileMode
	modTime time.Time
}

func (i fileInfo) Name() string       { return i.name }
func (i fileInfo) Size() int64        { return i.size }
func (i fileInfo) Mode() fs.FileMode  { return i.mode }
func (i fileInfo) ModTime() time.Time { return i.modTime }
func (i fileInfo) IsDir() bool        { return i.mode.IsDir() }
func (i fileInfo) Sys() any           { return nil }

// A dirEntry reads nothing until it is asked for its Info.
type dirEntry struct{ node }

func (e dirEntry) Name() string               { return path.Base(e.path) }
func (e dirEntry) IsDir() bool                { return e.kind() == fs.ModeDir }
func (e dirEntry) Type() fs.FileMode          { return e.kind() }
func (e dirEntry) Info() (fs.FileInfo, error) { return e.stat(e.Name()) }
func (e dirEntry) String() string             { return fs.FormatDirEntry(e) }

type openFile struct {
	*bytes.Reader
	info fs.FileInfo
}

func (f openFile) Stat() (fs.FileInfo, error) { return f.info, nil }
func (f openFile) Close() error               { return nil }

type openDir struct {
	info fs.FileInfo
	rest []fs.DirEntry
}

func (d *openDir) Stat() (fs.FileInfo, error) { return d.info, nil }
func (d *openDir) Close() error               { return nil }

func (d *openDir) Read([]byte) (int, error) {
	return 0, &fs.PathError{Op: "read", Path: d.info.Name(), Err: syscall.EISDIR}
}

func (d *openDir) ReadDir(n int) ([]fs.DirEntry, error) {
	if n > 0 && len(d.rest) == 0 {
		return nil, io.EOF
	}
	if n <= 0 || n > len(d.rest) {
		n = len(d.rest)
	}
	entries := d.rest[:n:n]
	d.rest = d.rest[n:]
	return entries, nil
}
