package txn

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/mkpatch/mkpatch/internal/names/reserved"
)

// acl returns an ACL, in the kernel's encoding, that lets one more user read.
func acl(user uint32) string {
	data := binary.LittleEndian.AppendUint32(nil, 2)
	const owner, named, group, mask, others = 1, 2, 4, 0x10, 0x20
	for _, e := range [][2]uint32{{owner | 6<<16, 0}, {named | 4<<16, user}, {group, 0}, {mask | 4<<16, 0}, {others, 0}} {
		data = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(data, e[0]), e[1])
	}
	return string(data)
}

func setAttr(t *testing.T, path, name, value string) {
	t.Helper()
	err := unix.Setxattr(path, name, []byte(value), 0)
	if errors.Is(err, errors.ErrUnsupported) {
		t.Skipf("skipped: this file system cannot hold %s", name)
	}
	must(t, err)
}

type access struct {
	mode      fs.FileMode
	owner     owner
	note, acl string
}

func accessOf(t *testing.T, top, path string) access {
	t.Helper()
	attr := func(name string) string {
		buf := make([]byte, 256)
		n, _ := unix.Lgetxattr(filepath.Join(top, path), name, buf)
		return string(buf[:max(n, 0)])
	}
	info := lstat(t, top, path)
	own, _ := ownerOf(info)
	return access{info.Mode(), own, attr("user.note"), attr(accessACL) + attr(defaultACL)}
}

func TestMetadataIsKept(t *testing.T) {
	needRoot(t)
	old := listing{"setid": "755 1", "acl": "640 2", "plain": "640 3", "from": "400 4", "link": "-> a", "swap/f": "644 5"}
	new := listing{"setid": "755 I", "acl": "640 II", "plain": "640 III", "d/to": "400 4", "link": "-> b", "swap": "644 V"}
	for _, sys := range systems {
		top := plant(t, old)
		for path := range old.with(listing{"swap": plainDir}) {
			must(t, os.Lchown(filepath.Join(top, path), 12, 34))
		}
		must(t, os.Chmod(top+"/setid", 0o755|fs.ModeSetuid|fs.ModeSetgid))
		setAttr(t, top+"/acl", accessACL, acl(56))
		setAttr(t, top+"/from", "user.note", "hello")
		setAttr(t, top+"/swap", "user.note", "directory")
		setAttr(t, top, defaultACL, acl(78))
		want := map[string]access{}
		for _, path := range []string{"setid", "acl", "plain", "from", "link", "swap"} {
			want[path] = accessOf(t, top, path)
		}
		check := func(when string) {
			for path := range maps.Keys(want) {
				if got := accessOf(t, top, path); got != want[path] {
					t.Errorf("%s, %s: %s has %+v, want %+v", sys.name, when, path, got, want[path])
				}
			}
		}

		if _, err := sys.commit(t, top, failNth("state", 2), plan(t, top, old, new)); err == nil {
			t.Fatal("the commit did not fail")
		}
		check("rolled back")

		warnings, err := sys.commit(t, top, nil, plan(t, top, old, new))
		if err != nil || warnings != nil {
			t.Fatal(warnings, err)
		}
		want["d/to"] = want["from"]
		delete(want, "from")
		delete(want, "swap")
		check("committed")
	}
}

func TestNewEntriesInheritFromTheirDirectory(t *testing.T) {
	needRoot(t)
	new := listing{"f": "644 1", "d/e/f": "644 2"}
	top, plain := plant(t, nil), plant(t, nil)
	for _, dir := range []string{top, plain} {
		must(t, os.Chown(dir, 0, 34))
		must(t, os.Chmod(dir, 0o775|fs.ModeSetgid))
		setAttr(t, dir, defaultACL, acl(78))
	}
	must(t, os.MkdirAll(plain+"/d/e", 0o777))
	for path := range new {
		must(t, os.WriteFile(filepath.Join(plain, path), nil, 0o666))
	}
	err := commit(t, top, nil, plan(t, top, nil, new))
	must(t, err)
	for _, path := range []string{"f", "d", "d/e", "d/e/f"} {
		if got, want := accessOf(t, top, path), accessOf(t, plain, path); got != want || got.owner.gid != 34 {
			t.Errorf("%s has %+v, want %+v", path, got, want)
		}
	}
}

func TestSecretsAreNeverExposed(t *testing.T) {
	old := listing{"key": "600 secret 1", "from": "600 secret 2", "private": "dir 700", "private/f": "644 secret 3"}
	new := listing{"key": "600 secret 4", "to": "600 secret 2", "private": "644 public"}
	eachSystem(t, systems, func(t *testing.T, sys system) {
		top, sightings := plant(t, old), 0
		_, err := sys.commit(t, top, func(op, _ string, call func() error) error {
			err := call()
			now := list(t, top)
			for path, value := range now {
				secret := strings.Contains(value, "secret") || path == journalName
				if secret && !strings.HasPrefix(value, "600") && now[parent(path)] != "dir 700" {
					t.Errorf("after %s, %s is %q", op, path, value)
				}
				if secret && strings.Contains(path, reserved.Prefix+"-") {
					sightings++
				}
			}
			return err
		}, plan(t, top, old, new))
		if err != nil || sightings == 0 {
			t.Fatalf("%d sightings; %v", sightings, err)
		}
	})
}
