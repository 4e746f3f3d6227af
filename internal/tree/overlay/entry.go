package overlay

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"sync"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/internal/sys/whole"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// An Entry is what stands at a path, or will. Entries are values that never
// change; the zero Entry is absent. Their content may be read concurrently.
type Entry struct {
	Kind       txn.Kind
	Executable bool
	ModTime    time.Time // if the entry is to get a particular one

	// The content is that of origin, or else data, with any edit made to it. A plan
	// thus holds no copy of the files that it changes.
	origin *stored
	edit   Edit
	data   []byte
	// recipes, if not nil, do what edit does, without the content being held.
	recipes []*paged.Recipe
	// like is the stored file whose mode and owner the entry keeps.
	like *stored
	// saved stands in for like, and exact overrides the mode of both. Either may be nil.
	saved *txn.Saved
	exact *fs.FileMode
}

// New returns a file or symbolic link that has no past.
func New(kind txn.Kind, data []byte) Entry { return Entry{Kind: kind, data: data} }

// Deferred returns a file that has no past, and whose content is made from nothing
// each time that it is read.
func Deferred(content Edit) Entry { return Entry{Kind: txn.File, edit: content} }

// Exists reports whether e is a file or a symbolic link.
func (e Entry) Exists() bool { return e.Kind != txn.Absent }

// With returns e with other content.
func (e Entry) With(data []byte) Entry {
	e.origin, e.edit, e.data = nil, nil, data
	return e
}

// WithContentOf returns e with the content of another entry, which it does not read.
func (e Entry) WithContentOf(other Entry) Entry {
	e.origin, e.edit, e.data, e.recipes = other.origin, other.edit, other.data, other.recipes
	return e
}

// An Edit appends to dst what it makes of old.
type Edit func(dst, old []byte) ([]byte, error)

// Edited returns e with the content that edit makes of old, which is the content
// of e. It does not keep old.
func (e Entry) Edited(old []byte, edit Edit) (Entry, error) {
	if e.origin == nil || e.edit != nil {
		data, err := edit(nil, old)
		return e.With(data), err
	}
	e.edit = edit
	return e, nil
}

var scratch = sync.Pool{New: func() any { return new([]byte) }}

// Read returns the content, or a link's target, in buf[:0] if that is large
// enough. The error is txn.ErrChanged if a stored file is not as it first was.
func (e Entry) Read(buf []byte) ([]byte, error) {
	switch {
	case e.origin == nil && e.edit != nil:
		return e.edit(buf[:0], nil)
	case e.origin == nil:
		if len(e.data) > cap(buf) {
			if err := memory.Check(int64(len(e.data))); err != nil {
				return nil, err
			}
		}
		return append(buf[:0], e.data...), nil
	case e.edit == nil:
		return e.origin.read(buf)
	}
	old := new([]byte)
	if !e.origin.isLarge() { // A large buffer should not linger.
		old, _ = scratch.Get().(*[]byte)
		defer scratch.Put(old)
	}
	var err error
	if *old, err = e.origin.read(*old); err != nil {
		return nil, err
	}
	if err := memory.Check(int64(len(*old))); err != nil {
		return nil, err
	}
	return e.edit(buf[:0], *old)
}

// NamedIfNoRoom returns err, with a file's name if it is for lack of memory. The other
// errors of Read have one.
func NamedIfNoRoom(name string, err error) error {
	if _, noRoom := errors.AsType[*memory.Error](err); noRoom {
		return whole.Named(name, err)
	}
	return err
}

// stored is something in the underlying file system.
type stored struct {
	fsys fs.FS
	path string
	info fs.FileInfo // nil if there is nothing

	habits *habits
	loose  bool // other spellings of path may lead to it

	mu     sync.Mutex
	summed bool
	sum    xxh3.Uint128 // of the content when it was first read
}

func (s *stored) isDir() bool { return s.info != nil && s.info.IsDir() }

func (s *stored) entry() Entry {
	switch {
	case s.info == nil:
	case s.info.Mode().IsRegular():
		return Entry{Kind: txn.File, Executable: s.info.Mode()&0o100 != 0, origin: s, like: s}
	case s.info.Mode()&fs.ModeSymlink != 0:
		return Entry{Kind: txn.Symlink, origin: s}
	}
	return Entry{}
}

func (s *stored) read(buf []byte) ([]byte, error) {
	data, err := s.load(buf[:0])
	if err != nil {
		return nil, s.trouble(err)
	}
	return data, s.remember(xxh3.Hash128(data))
}

// remember keeps the checksum of the content, and fails if it has been another.
func (s *stored) remember(sum xxh3.Uint128) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.summed && sum != s.sum {
		return fmt.Errorf("%s: %w", s.path, txn.ErrChanged)
	}
	s.summed, s.sum = true, sum
	return nil
}

func (s *stored) load(buf []byte) ([]byte, error) {
	if s.info.Mode()&fs.ModeSymlink != 0 {
		target, err := fs.ReadLink(s.fsys, s.path)
		return append(buf, filepath.ToSlash(target)...), err
	}
	f, err := s.fsys.Open(s.path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	content, size := whole.Sized(f, s.info.Size())
	return whole.Read(buf, content, size)
}

// seen returns what a commit has to find at the path.
func (s *stored) seen() (txn.Seen, error) {
	kind := s.entry().Kind
	if kind == txn.Absent {
		return txn.Seen{}, nil
	}
	if !s.summed && s.isLarge() {
		if _, err := s.readPages(context.Background(), func(*paged.Reader) error { return nil }); err != nil {
			return txn.Seen{}, err
		}
	}
	if !s.summed {
		if _, err := s.read(nil); err != nil {
			return txn.Seen{}, err
		}
	}
	return txn.Seen{Kind: kind, Info: s.info, Sum: s.sum}, nil
}
