package tree

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"runtime"
	"syscall"

	"github.com/mkpatch/mkpatch/internal/sys/openfiles"
)

// maxOpenDirs is enough for names that come in order.
const maxOpenDirs = 64

func (r *Root) closeDirs() {
	r.mu.Lock()
	dirs := r.dirs
	r.dirs = map[string]*os.Root{}
	r.mu.Unlock()
	for _, dir := range dirs {
		_ = dir.Close() // it was only read
	}
}

// inDir calls op with the directory of name and its last component.
func inDir[T any](r *Root, name string, op func(dir *os.Root, base string) (T, error)) (T, error) {
	parent, base := path.Split(name)
	if parent == "" || base == "" {
		return op(r.root, name)
	}
	if dir := r.dir(parent); dir != nil {
		// If another goroutine closes dir, calls that have begun on it are safe.
		if result, err := op(dir, base); !errors.Is(err, fs.ErrClosed) {
			if e, ok := errors.AsType[*fs.PathError](err); ok {
				e.Path = name
			}
			return result, err
		}
	}
	return op(r.root, name)
}

// dir returns a directory, or nil if it cannot be kept open.
func (r *Root) dir(name string) *os.Root {
	if runtime.GOOS == "windows" {
		return nil // there, an open directory cannot be removed
	}
	r.mu.Lock()
	dir := r.dirs[name]
	r.mu.Unlock()
	if dir != nil {
		return dir
	}
	dir, err := inDir(r, path.Clean(name), (*os.Root).OpenRoot)
	if err != nil {
		return nil
	}
	r.mu.Lock()
	full := len(r.dirs) >= r.maxDirs // only now, as those above it have been opened too
	r.mu.Unlock()
	if full {
		r.closeDirs()
	}
	r.mu.Lock()
	twin := r.dirs[name] // from a goroutine that was quicker
	r.dirs[name] = dir
	r.mu.Unlock()
	if twin != nil {
		_ = twin.Close()
	}
	return dir
}

// Open opens a file for reading. It does not wait if that has become a pipe.
func (r *Root) Open(name string) (fs.File, error) {
	f, err := inDir(r, name, func(dir *os.Root, base string) (*os.File, error) {
		return openfiles.PastLease(os.O_RDONLY|syscall.O_NONBLOCK, func(flags int) (*os.File, error) {
			return dir.OpenFile(base, flags, 0)
		})
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Lstat implements [fs.ReadLinkFS].
func (r *Root) Lstat(name string) (fs.FileInfo, error) { return inDir(r, name, (*os.Root).Lstat) }

// ReadLink implements [fs.ReadLinkFS].
func (r *Root) ReadLink(name string) (string, error) { return inDir(r, name, (*os.Root).Readlink) }
