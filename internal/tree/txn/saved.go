package txn

import (
	"errors"
	"io/fs"
	"os"

	"github.com/mkpatch/mkpatch/internal/sys/openfiles"
)

// Saved is the metadata of a file, link or directory, in a form that can be stored
// and given to another.
type Saved struct {
	Mode     fs.FileMode // the permissions, with the set-ID and sticky bits
	UID, GID int         // -1 if the system has no owners
	Attrs    []Attr
}

// An Attr is an extended attribute. Linux keeps ACLs as such.
type Attr struct {
	Name, Value string
	err         error // from reading the value; Save leaves such attributes out
}

// Describe returns the mode and owner that info shows.
func Describe(info fs.FileInfo) *Saved {
	own, ok := ownerOf(info)
	if !ok {
		own = owner{-1, -1}
	}
	return &Saved{Mode: info.Mode() & modeBits, UID: own.uid, GID: own.gid}
}

// Save is Describe for the entry at name, with the attributes that can be read.
func Save(fsys fs.FS, name string, info fs.FileInfo) (*Saved, error) {
	saved := Describe(info)
	if info.Mode()&fs.ModeSymlink != 0 {
		return saved, nil
	}
	opened, err := fsys.Open(name)
	if errors.Is(err, fs.ErrPermission) {
		return saved, nil // a directory that may only be entered
	}
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	f, ok := opened.(*os.File)
	if !ok {
		return saved, nil
	}
	attrs, err := readXattrs(f)
	for _, a := range attrs {
		if a.err == nil {
			saved.Attrs = append(saved.Attrs, a)
		}
	}
	return saved, err
}

// readMetadata is Describe for an open file, with all its attributes.
func readMetadata(f *os.File, info fs.FileInfo) (saved *Saved, err error) {
	saved = Describe(info)
	saved.Attrs, err = readXattrs(f)
	return saved, err
}

// SameOwner reports whether info shows the saved owner and group.
func (s *Saved) SameOwner(info fs.FileInfo) bool {
	own, ok := ownerOf(info)
	return !ok || own == s.owner()
}

func (s *Saved) owner() owner { return owner{s.UID, s.GID} }

// Inherit gives f the mode, owner and attributes of the file at path as far as it
// may, as a commit does for a file that it replaces. info describes that file.
func Inherit(f *os.File, path string, info fs.FileInfo) error {
	return metadataAt(path, info).give(f, dropWarning)
}

// PlainPerm returns the permissions with which a file that has no ACL is open to
// nobody who could not open the file at path, which info describes.
func PlainPerm(path string, info fs.FileInfo) fs.FileMode {
	return metadataAt(path, info).withoutACL(info.Mode().Perm())
}

// metadataAt is readMetadata for a path. A file that cannot be opened is taken to
// have an ACL that cannot be kept.
func metadataAt(path string, info fs.FileInfo) *Saved {
	// Either right will do for reading the ACL.
	f, err := openUser(path, os.O_RDONLY)
	if err != nil {
		f, err = openUser(path, os.O_WRONLY)
	}
	if err == nil {
		defer f.Close()
		if saved, err := readMetadata(f, info); err == nil {
			return saved
		}
	}
	saved := Describe(info)
	saved.Attrs = []Attr{{Name: accessACL, err: fs.ErrPermission}}
	return saved
}

func openUser(path string, flag int) (*os.File, error) {
	return openfiles.PastLease(flag|nonblock, func(flags int) (*os.File, error) { return os.OpenFile(path, flags, 0) })
}
