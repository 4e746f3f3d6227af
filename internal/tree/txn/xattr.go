//go:build linux || darwin

package txn

import (
	"errors"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// ofContent holds the attributes that describe the old bytes, and would be
// wrong for the new.
var ofContent = map[string]bool{"security.ima": true, "security.evm": true, "com.apple.decmpfs": true}

// readXattrs returns the extended attributes of f. An ACL comes last, since it
// may take away the right to set the others.
func readXattrs(f *os.File) ([]Attr, error) {
	list, err := fetch(func(buf []byte) (int, error) { return unix.Flistxattr(fd(f), buf) })
	if notAllowed(err) {
		return nil, nil
	}
	var xattrs, acl []Attr
	for name := range strings.SplitSeq(string(list), "\x00") {
		if name == "" || ofContent[name] {
			continue
		}
		value, err := fetch(func(buf []byte) (int, error) { return unix.Fgetxattr(fd(f), name, buf) })
		if a := (Attr{name, string(value), err}); name == accessACL {
			acl = append(acl, a)
		} else {
			xattrs = append(xattrs, a)
		}
	}
	return append(xattrs, acl...), err
}

// fetch asks for the size of a value and then for the value, again if it has
// grown in between.
func fetch(get func(buf []byte) (int, error)) ([]byte, error) {
	for {
		n, err := get(nil)
		if err == nil && n > 0 {
			buf := make([]byte, n)
			if n, err = get(buf); err == nil {
				return buf[:n], nil
			}
		}
		if !errors.Is(err, unix.ERANGE) && !errors.Is(err, unix.EINTR) {
			return nil, err
		}
	}
}

func setXattr(f *os.File, a Attr) error {
	return retry(func() error { return unix.Fsetxattr(fd(f), a.Name, []byte(a.Value), 0) })
}
