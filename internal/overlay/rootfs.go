package overlay

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"runtime"
	"sync"
	"syscall"
)

// An FS reads the tree below a Root. It keeps some directories open, since a Root
// opens each one on the way for every name.
type FS struct {
	root *os.Root
	mu   sync.RWMutex // held for reading while one of dirs is in use
	dirs map[string]*os.Root
}

// maxOpenDirs is enough for names that come in order.
const maxOpenDirs = 64

// RootFS is [os.Root.FS] for names that need not be valid UTF-8. It is for one
// plan and its commit, after which it has to be closed.
func RootFS(root *os.Root) *FS { return &FS{root: root, dirs: map[string]*os.Root{}} }

// Close closes the directories that r holds, and not the root.
func (r *FS) Close() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closeDirs()
}

func (r *FS) closeDirs() {
	for _, dir := range r.dirs {
		_ = dir.Close() // it was only read
	}
	clear(r.dirs)
}

// inDir calls op with the directory of name and its last component.
func inDir[T any](r *FS, name string, op func(dir *os.Root, base string) (T, error)) (T, error) {
	parent, base := path.Split(name)
	for tried := false; parent != "" && base != ""; tried = true {
		r.mu.RLock()
		if dir := r.dirs[parent]; dir != nil {
			result, err := op(dir, base)
			r.mu.RUnlock()
			if e, ok := errors.AsType[*fs.PathError](err); ok {
				e.Path = name
			}
			return result, err
		}
		r.mu.RUnlock()
		if tried || !r.open(parent) {
			break
		}
	}
	return op(r.root, name)
}

func (r *FS) open(name string) bool {
	if runtime.GOOS == "windows" {
		return false // there, an open directory cannot be removed
	}
	dir, err := inDir(r, path.Clean(name), (*os.Root).OpenRoot)
	if err != nil {
		return false
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.dirs[name] != nil {
		return dir.Close() == nil // another goroutine was quicker
	}
	if len(r.dirs) == maxOpenDirs {
		r.closeDirs()
	}
	r.dirs[name] = dir
	return true
}

// Open opens a file for reading. It does not wait if that has become a pipe.
func (r *FS) Open(name string) (fs.File, error) {
	f, err := inDir(r, name, func(dir *os.Root, base string) (*os.File, error) {
		return dir.OpenFile(base, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Lstat implements [fs.ReadLinkFS].
func (r *FS) Lstat(name string) (fs.FileInfo, error) { return inDir(r, name, (*os.Root).Lstat) }

// ReadLink implements [fs.ReadLinkFS].
func (r *FS) ReadLink(name string) (string, error) { return inDir(r, name, (*os.Root).Readlink) }
