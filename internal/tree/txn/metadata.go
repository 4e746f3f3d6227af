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

// give makes f like s as far as the system allows, and warns of the rest. The
// order matters: a change of owner clears set-ID bits and capabilities, and the
// mode must not open the file to a group or an inherited ACL that is yet to go.
func (s *Saved) give(f *os.File, warn func(string)) error {
	info, err := f.Stat()
	if err != nil {
		return err
	}
	got, err := s.giveOwner(f, info)
	if err != nil {
		return err
	}
	mode := s.Mode
	if got.uid != s.UID {
		warn(lostOwner)
		mode &^= fs.ModeSetuid
	}
	if got.gid != s.GID {
		warn(lostGroup)
		mode &^= fs.ModeSetgid | 0o070&^(mode<<3)
	}
	if err := dropACL(f, info.IsDir()); err != nil {
		return err
	}
	lostACL, err := s.giveXattrs(f, got.gid == s.GID, warn)
	if err != nil {
		return err
	}
	if lostACL {
		mode &= s.withoutACL(s.Mode)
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
func (s *Saved) giveOwner(f *os.File, info fs.FileInfo) (owner, error) {
	got, ok := ownerOf(info)
	if !ok || got == s.owner() {
		return s.owner(), nil
	}
	// Only root can give a file away, but any member can keep the group.
	for _, try := range []owner{s.owner(), {got.uid, s.GID}} {
		if err := f.Chown(try.uid, try.gid); !notAllowed(err) {
			return try, err
		}
	}
	return got, nil
}

func (s *Saved) giveXattrs(f *os.File, sameGroup bool, warn func(string)) (lostACL bool, _ error) {
	if len(s.Attrs) > 0 && s.Mode&0o200 == 0 {
		// Even the owner needs the right to write to set an attribute.
		if err := f.Chmod(0o200); err != nil && !notAllowed(err) {
			return false, err
		}
	}
	for _, a := range s.Attrs {
		err := a.err
		if a.Name == accessACL && !sameGroup {
			// It would pass the old group's rights to the new one.
			err = fs.ErrPermission
		}
		if err == nil {
			err = setXattr(f, a)
		}
		if notAllowed(err) {
			warn(fmt.Sprintf("the attribute %s could not be kept", printable.Quote(a.Name)))
			lostACL = lostACL || a.Name == accessACL
		} else if err != nil {
			return false, err
		}
	}
	return lostACL, nil
}
