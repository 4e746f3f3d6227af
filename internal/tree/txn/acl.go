package txn

import (
	"encoding/binary"
	"io/fs"
	"os"
	"slices"

	"github.com/mkpatch/mkpatch/internal/sys/openfiles"
)

// withoutACL returns what is left of mode, which is that of a file with m's ACL, if
// the ACL is lost and nobody is to gain by that. With an ACL, the group's bits in a
// mode are not the group's rights, but a mask on those of all named users and groups:
//
//	user::rw- user:www:rw- group::--- mask::rw- other::---   is shown as 0660
//
// Without the ACL that file has to be 0600.
func (m *metadata) withoutACL(mode fs.FileMode) fs.FileMode {
	i := slices.IndexFunc(m.xattrs, func(x xattr) bool { return x.name == accessACL })
	if i < 0 {
		return mode
	}
	// After a version, each entry has a tag, rights and an ID, of 2, 2 and 4 bytes.
	const versionSize, entrySize = 4, 8
	const namedUser, owningGroup, namedGroup = 2, 4, 8
	acl := m.xattrs[i].value
	if len(acl)%entrySize != versionSize {
		return mode &^ 0o077
	}
	mask := mode >> 3 & 7
	group, others := mask, mode&7
	for entry := range slices.Chunk(acl[versionSize:], entrySize) {
		rights := fs.FileMode(binary.LittleEndian.Uint16(entry[2:])) & mask
		switch binary.LittleEndian.Uint16(entry) {
		case owningGroup:
			group &= rights
		case namedUser: // will count as one of the group, or as any other
			group, others = group&rights, others&rights
		case namedGroup:
			others &= rights
		}
	}
	return mode&^0o077 | group<<3 | others
}

// Inherit gives f the mode, owner and attributes of the file at path as far as it
// may, as a commit does for a file that it replaces. info describes that file.
func Inherit(f *os.File, path string, info fs.FileInfo) error {
	return metadataAt(path, info).give(f, func(string) {})
}

// PlainPerm returns the permissions with which a file that has no ACL is open to
// nobody who could not open the file at path, which info describes.
func PlainPerm(path string, info fs.FileInfo) fs.FileMode {
	return metadataAt(path, info).withoutACL(info.Mode().Perm())
}

func metadataAt(path string, info fs.FileInfo) *metadata {
	// Either right will do for reading the ACL.
	f, err := openUser(path, os.O_RDONLY)
	if err != nil {
		f, err = openUser(path, os.O_WRONLY)
	}
	if err == nil {
		defer f.Close()
		if m, err := readMetadata(f, info); err == nil {
			return m
		}
	}
	own, _ := ownerOf(info)
	return &metadata{info.Mode() & modeBits, own, []xattr{{name: accessACL, err: fs.ErrPermission}}}
}

func openUser(path string, flag int) (*os.File, error) {
	return openfiles.PastLease(flag|nonblock, func(flags int) (*os.File, error) { return os.OpenFile(path, flags, 0) })
}
