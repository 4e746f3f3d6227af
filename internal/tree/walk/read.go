package walk

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"slices"
	"sync"

	"github.com/mkpatch/mkpatch/internal/sys/whole"
)

// A File is an Entry with its whole mode and its content.
type File struct {
	Entry
	Data     []byte
	Borrowed bool // Data lasts only until Load returns
	Same     bool // the other tree has the same content, and Data is not set
	Omitted  bool // it is one of Trees.Omit, and Data is not set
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

// Load reads both sides of p and passes them to use, unless one is omitted.
func (t *Trees) Load(p Pair, use func(old, new File) error) (err error) {
	s := getScratch()
	defer scratches.Put(s)
	var old, new File
	if p.Old.IsRegular() && p.New.IsRegular() && p.Old.Path == p.New.Path {
		old, new, err = t.skim(p, s)
	}
	if err == nil && !old.Same && !old.Borrowed {
		if old, err = t.Read(t.Old, p.Old); err == nil {
			new, err = t.Read(t.New, p.New)
		}
	}
	if err != nil || old.Omitted || new.Omitted {
		return err
	}
	return use(old, new)
}

// skim compares two regular files within s: in most trees most files are
// unchanged, and some of those are larger than memory. It returns the content
// only of files that differ and fit.
func (t *Trees) skim(p Pair, s *scratch) (old, new File, err error) {
	a, err := openRegular(t.Old, p.Old.Path)
	if err != nil {
		return old, new, err
	}
	defer a.Close()
	b, err := openRegular(t.New, p.New.Path)
	if err != nil {
		return old, new, err
	}
	defer b.Close()
	old, new = t.found(p.Old, a.info), t.found(p.New, b.info)
	same := old.Omitted || new.Omitted
	for first := true; !same; first = false {
		n, aErr := whole.Fill(a.content, s[0][:])
		m, bErr := whole.Fill(b.content, s[1][:])
		if err := cmp.Or(aErr, bErr); err != nil {
			return old, new, err
		}
		ended := max(n, m) < len(s[0])
		if !bytes.Equal(s[0][:n], s[1][:m]) {
			if first && ended {
				old.Data, old.Borrowed = s[0][:n], true
				new.Data, new.Borrowed = s[1][:m], true
			}
			return old, new, nil
		}
		same = ended
	}
	old.Same, new.Same = true, true
	return old, new, nil
}

func (t *Trees) found(e Entry, info fs.FileInfo) File {
	e.Mode = info.Mode()
	// Two files may have one inode number. One that is being written only gets newer.
	omitted := slices.ContainsFunc(t.Omit, func(o fs.FileInfo) bool {
		return sameFile(o, info) && !info.ModTime().Before(o.ModTime())
	})
	return File{Entry: e, Omitted: omitted}
}

// Read returns the content of a file, or the target of a link.
func (t *Trees) Read(fsys fs.FS, e Entry) (File, error) {
	if e.Path == "" {
		return File{}, nil
	}
	if !e.IsRegular() {
		target, err := fs.ReadLink(fsys, e.Path)
		return File{Entry: e, Data: []byte(target)}, err
	}
	r, err := openRegular(fsys, e.Path)
	if err != nil {
		return File{}, err
	}
	defer r.Close()
	f := t.found(e, r.info)
	if !f.Omitted {
		f.Data, err = whole.Read(nil, r.content, r.size)
	}
	return f, err
}

// A regularFile is an open file.
type regularFile struct {
	io.Closer
	info    fs.FileInfo
	content io.Reader
	size    int64 // to expect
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
	content, size := whole.Sized(f, info.Size())
	return regularFile{f, info, content, size}, nil
}
