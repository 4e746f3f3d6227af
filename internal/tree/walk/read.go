package walk

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"slices"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/internal/sys/whole"
)

// A File is an Entry with its whole mode and its content.
type File struct {
	Entry
	Data     []byte
	Borrowed bool // Data lasts only until Load returns
	Same     bool // the other tree has the same content, and Data is not set
	Omitted  bool // it is one of Trees.Omit, and Data is not set
	// Large takes the place of Data in both files of a large pair. It lasts only
	// until Load returns.
	Large *paged.Content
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
func (t *Trees) Load(p Pair, use func(old, new File) error) error {
	if p.Old.IsRegular() && p.New.IsRegular() {
		return t.loadRegular(p, use)
	}
	return t.loadWhole(p, use)
}

func (t *Trees) loadWhole(p Pair, use func(old, new File) error) error {
	old, err := t.Read(t.Old, p.Old)
	if err != nil {
		return err
	}
	new, err := t.Read(t.New, p.New)
	if err != nil || old.Omitted || new.Omitted {
		return err
	}
	return use(old, new)
}

// loadRegular reads as little as it can of two regular files.
func (t *Trees) loadRegular(p Pair, use func(old, new File) error) error {
	a, err := openRegular(t.Old, p.Old.Path)
	if err != nil {
		return err
	}
	defer a.Close()
	b, err := openRegular(t.New, p.New.Path)
	if err != nil {
		return err
	}
	defer b.Close()
	old, new := t.found(p.Old, a.info), t.found(p.New, b.info)
	if old.Omitted || new.Omitted {
		return nil
	}
	if x, y, large := paged.Pair(a.File, b.File); large {
		old.Large, new.Large = &x, &y
		return use(old, new)
	}
	if p.Old.Path != p.New.Path {
		if old.Data, err = whole.File(a.File); err != nil {
			return whole.Named(old.Path, err)
		}
		if new.Data, err = whole.File(b.File); err != nil {
			return whole.Named(new.Path, err)
		}
		return use(old, new)
	}
	s := getScratch()
	defer scratches.Put(s)
	if err := s.skim(a, b, &old, &new); err != nil {
		return err
	}
	if !old.Same && !old.Borrowed {
		return t.loadWhole(p, use)
	}
	return use(old, new)
}

// skim compares two regular files within s: in most trees most files are
// unchanged, and some of those are larger than memory. It fills in the content
// only of files that differ and fit.
func (s *scratch) skim(a, b regularFile, old, new *File) error {
	aContent, _ := whole.Sized(a.File, a.info.Size())
	bContent, _ := whole.Sized(b.File, b.info.Size())
	for first := true; ; first = false {
		n, aErr := whole.Fill(aContent, s[0][:])
		m, bErr := whole.Fill(bContent, s[1][:])
		if err := cmp.Or(aErr, bErr); err != nil {
			return err
		}
		ended := max(n, m) < len(s[0])
		if !bytes.Equal(s[0][:n], s[1][:m]) {
			if first && ended {
				old.Data, old.Borrowed = s[0][:n], true
				new.Data, new.Borrowed = s[1][:m], true
			}
			return nil
		}
		if ended {
			old.Same, new.Same = true, true
			return nil
		}
	}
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
		f.Data, err = whole.File(r.File)
	}
	return f, whole.Named(e.Path, err)
}

// Sum returns the size and the checksum of a regular file, without holding it. One
// that is omitted counts as empty.
func (t *Trees) Sum(fsys fs.FS, e Entry) (size int64, _ xxh3.Uint128, _ error) {
	r, err := openRegular(fsys, e.Path)
	if err != nil {
		return 0, xxh3.Uint128{}, err
	}
	defer r.Close()
	s := getScratch()
	defer scratches.Put(s)
	h := xxh3.New()
	if !t.found(e, r.info).Omitted {
		content, _ := whole.Sized(r.File, r.info.Size())
		size, err = io.CopyBuffer(h, content, s[0][:])
	}
	return size, h.Sum128(), err
}

// A regularFile is an open file.
type regularFile struct {
	fs.File
	info fs.FileInfo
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
	return regularFile{f, info}, nil
}
