package txn

import (
	"fmt"
	"io/fs"
	"os"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

const modeBits = fs.ModePerm | fs.ModeSetuid | fs.ModeSetgid | fs.ModeSticky

const (
	lostOwner = "the owner could not be kept"
	lostGroup = "the group could not be kept, so the new group has no more rights than others"
	lostMode  = "the mode could not be set"
	lostTime  = "the time could not be set"
)

// The attributes in which Linux keeps POSIX ACLs.
const (
	accessACL  = "system.posix_acl_access"
	defaultACL = "system.posix_acl_default"
)

type owner struct{ uid, gid int }

type xattr struct {
	name  string
	value []byte
	err   error // from reading the value
}

// metadata is what a replacement takes over from a file.
type metadata struct {
	mode   fs.FileMode
	owner  owner
	xattrs []xattr
}

func readMetadata(f *os.File, info fs.FileInfo) (*metadata, error) {
	own, _ := ownerOf(info)
	xattrs, err := readXattrs(f)
	return &metadata{info.Mode() & modeBits, own, xattrs}, err
}

// Apply returns mode with the change made.
func (e Exec) Apply(mode fs.FileMode) fs.FileMode {
	switch e {
	case SetExec:
		return mode | (mode&0o444)>>2
	case ClearExec:
		return mode &^ 0o111
	default:
		return mode
	}
}

// give makes f like m as far as the system allows, and warns of the rest. The
// order matters: a change of owner clears set-ID bits and capabilities, and the
// mode must not open the file to a group or an inherited ACL that is yet to go.
func (m *metadata) give(f *os.File, warn func(string)) error {
	info, err := f.Stat()
	if err != nil {
		return err
	}
	got, err := m.giveOwner(f, info)
	if err != nil {
		return err
	}
	mode := m.mode
	if got.uid != m.owner.uid {
		warn(lostOwner)
		mode &^= fs.ModeSetuid
	}
	if got.gid != m.owner.gid {
		warn(lostGroup)
		mode &^= fs.ModeSetgid | 0o070&^(mode<<3)
	}
	if err := dropACL(f, info.IsDir()); err != nil {
		return err
	}
	lostACL, err := m.giveXattrs(f, got.gid == m.owner.gid, warn)
	if err != nil {
		return err
	}
	if lostACL {
		mode &= m.withoutACL(m.mode)
	}
	err = f.Chmod(mode)
	if !notAllowed(err) {
		return err
	}
	if info.Mode()&modeBits != mode {
		warn(lostMode)
	}
	return nil
}

// giveOwner returns the owner that f ends up with.
func (m *metadata) giveOwner(f *os.File, info fs.FileInfo) (owner, error) {
	got, ok := ownerOf(info)
	if !ok || got == m.owner {
		return m.owner, nil
	}
	// Only root can give a file away, but any member can keep the group.
	for _, try := range []owner{m.owner, {got.uid, m.owner.gid}} {
		if err := f.Chown(try.uid, try.gid); !notAllowed(err) {
			return try, err
		}
	}
	return got, nil
}

func (m *metadata) giveXattrs(f *os.File, sameGroup bool, warn func(string)) (lostACL bool, _ error) {
	if len(m.xattrs) > 0 && m.mode&0o200 == 0 {
		// Even the owner needs the right to write to set an attribute.
		if err := f.Chmod(0o200); err != nil && !notAllowed(err) {
			return false, err
		}
	}
	for _, x := range m.xattrs {
		err := x.err
		if x.name == accessACL && !sameGroup {
			// It would pass the old group's rights to the new one.
			err = fs.ErrPermission
		}
		if err == nil {
			err = setXattr(f, x)
		}
		if notAllowed(err) {
			warn(fmt.Sprintf("the attribute %s could not be kept", printable.Quote(x.name)))
			lostACL = lostACL || x.name == accessACL
		} else if err != nil {
			return false, err
		}
	}
	return lostACL, nil
}
