package patch

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"slices"
	"sync"

	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
	"github.com/mkpatch/mkpatch/internal/tree/dirfs"
)

// A treeFile is a treeEntry with its whole mode and its content.
type treeFile struct {
	treeEntry
	data     []byte
	borrowed bool // data lies in a scratch
	same     bool // the other tree has the same content, and data is not set
	omitted  bool // it is one of Options.Omit
}

// A scratch has room for two files of common size. Using it again and again
// spares the garbage collector, and keeps the content in the processor's cache.
type scratch [2][512 << 10]byte

var scratches sync.Pool

func getScratch() *scratch {
	if s, ok := scratches.Get().(*scratch); ok {
		return s
	}
	return new(scratch)
}

// load reads both sides of p.
func (t *treePair) load(p pathPair, s *scratch) (old, new treeFile, err error) {
	if p.old.isRegular() && p.new.isRegular() && p.old.path == p.new.path {
		if old, new, err = t.skim(p, s); err != nil || old.same || old.borrowed {
			return old, new, err
		}
	}
	if old, err = t.read(t.old, p.old); err != nil {
		return old, new, err
	}
	new, err = t.read(t.new, p.new)
	return old, new, err
}

// skim compares two regular files within s: in most trees most files are
// unchanged, and some of those are larger than memory. It returns the content
// only of files that differ and fit.
func (t *treePair) skim(p pathPair, s *scratch) (old, new treeFile, err error) {
	a, err := openRegular(t.old, p.old.path)
	if err != nil {
		return old, new, err
	}
	defer a.Close()
	b, err := openRegular(t.new, p.new.path)
	if err != nil {
		return old, new, err
	}
	defer b.Close()
	old, new = t.found(p.old, a.info), t.found(p.new, b.info)
	same := old.omitted || new.omitted || dirfs.SameFile(a.info, b.info)
	for first := true; !same; first = false {
		n, aErr := a.fill(s[0][:])
		m, bErr := b.fill(s[1][:])
		if err := cmp.Or(aErr, bErr); err != nil {
			return old, new, err
		}
		ended := max(n, m) < len(s[0])
		if !bytes.Equal(s[0][:n], s[1][:m]) {
			if first && ended {
				old.data, old.borrowed = s[0][:n], true
				new.data, new.borrowed = s[1][:m], true
			}
			return old, new, nil
		}
		same = ended
	}
	old.same, new.same = true, true
	return old, new, nil
}

// detach gives f its own copy of the content that it refers to.
func (f *File) detach() {
	if f.Binary != nil {
		f.Binary.Forward.Data = bytes.Clone(f.Binary.Forward.Data)
		f.Binary.Backward.Data = bytes.Clone(f.Binary.Backward.Data)
	}
	for _, h := range f.Hunks {
		for i, r := range h.Runs {
			h.Runs[i].Text = bytes.Clone(r.Text)
		}
	}
}

func (t *treePair) found(e treeEntry, info fs.FileInfo) treeFile {
	e.mode = info.Mode()
	omitted := slices.ContainsFunc(t.opts.Omit, func(o fs.FileInfo) bool { return dirfs.SameFile(o, info) })
	return treeFile{treeEntry: e, omitted: omitted}
}

// read returns the content of a file, or the target of a link.
func (t *treePair) read(fsys fs.FS, e treeEntry) (treeFile, error) {
	if e.path == "" {
		return treeFile{}, nil
	}
	if !e.isRegular() {
		target, err := fs.ReadLink(fsys, e.path)
		return treeFile{treeEntry: e, data: []byte(target)}, err
	}
	r, err := openRegular(fsys, e.path)
	if err != nil {
		return treeFile{}, err
	}
	defer r.Close()
	f := t.found(e, r.info)
	if !f.omitted {
		f.data, err = r.readAll()
	}
	return f, err
}

// A regularFile is an open file that knows how much of it is left.
type regularFile struct {
	fs.File
	info fs.FileInfo
	left int64
}

func openRegular(fsys fs.FS, path string) (regularFile, error) {
	f, err := fsys.Open(path)
	if err != nil {
		return regularFile{}, err
	}
	info, err := f.Stat()
	if err == nil && !info.Mode().IsRegular() {
		err = &fs.PathError{Op: "open", Path: path, Err: errors.New("no longer a regular file")}
	}
	if err != nil {
		return regularFile{}, errors.Join(err, f.Close())
	}
	return regularFile{File: f, info: info, left: info.Size()}, nil
}

// fill reads until buf is full or the file ends. A short read that stops right
// at the stated size is taken for the end, which saves a system call. The size
// alone is not trusted, since files such as those in /proc state a wrong one.
func (r *regularFile) fill(buf []byte) (n int, err error) {
	for n < len(buf) && err == nil {
		var got int
		got, err = r.Read(buf[n:])
		n, r.left = n+got, r.left-int64(got)
		if got > 0 && r.left == 0 && n < len(buf) {
			break
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return n, err
}

func (r *regularFile) readAll() ([]byte, error) {
	data := hugepage.Make(int(max(r.left, 0)) + 1)
	n, err := r.fill(data)
	if err != nil || n < len(data) {
		return data[:n], err
	}
	rest, err := io.ReadAll(r)
	return append(data, rest...), err
}
