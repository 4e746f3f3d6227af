package txn

import (
	"encoding/binary"
	"io/fs"
	"slices"
)

// withoutACL returns what is left of mode, which is that of a file with s's ACL, if
// the ACL is lost and nobody is to gain by that. With an ACL, the group's bits in a
// mode are not the group's rights, but a mask on those of all named users and groups:
//
//	user::rw- user:www:rw- group::--- mask::rw- other::---   is shown as 0660
//
// Without the ACL that file has to be 0600.
func (s *Saved) withoutACL(mode fs.FileMode) fs.FileMode {
	i := slices.IndexFunc(s.Attrs, func(a Attr) bool { return a.Name == accessACL })
	if i < 0 {
		return mode
	}
	// After a version, each entry has a tag, rights and an ID, of 2, 2 and 4 bytes.
	const versionSize, entrySize = 4, 8
	const namedUser, owningGroup, namedGroup = 2, 4, 8
	acl := []byte(s.Attrs[i].Value)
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
