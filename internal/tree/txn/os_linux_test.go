package txn

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"testing"
)

func TestSyncfsIsTrustedFromLinux58(t *testing.T) {
	for release, want := range map[string]bool{
		"4.19.0-27-amd64": false, "5.4.0": false, "5.7.19": false, "5.8.0-rc1": true, "5.10.0": true, "6.1": true, "10.0": true, "": false,
	} {
		if got := syncfsReportsErrors(release); got != want {
			t.Errorf("%q: got %v", release, got)
		}
	}
}

func TestPowerCutWhereSyncfsIsRefused(t *testing.T) {
	sys := system{name: "a sandbox", byVolume: true}
	top := plant(t, before)
	d := watch(t, top)
	cut := d.cutPower(sys)
	_, err := sys.commit(t, top, func(op, path string, call func() error) error {
		if op == "syncfs" {
			return errors.ErrUnsupported
		}
		return cut(op, path, call)
	}, plan(t, top, before, after))
	must(t, err)
	d.expectDurable(sys, after)
}

func TestNobodyGainsFromALostACL(t *testing.T) {
	const user, group, namedGroup = 2, 4, 8
	for name, c := range map[string]struct {
		entries    [][2]uint32 // tag and rights
		mode, want fs.FileMode
	}{
		"the mask is a user's": {[][2]uint32{{user, 6}, {group, 0}}, 0o660, 0o600},
		"the group may read":   {[][2]uint32{{user, 6}, {group, 4}}, 0o664, 0o644},
		"the mask is narrower": {[][2]uint32{{user, 7}, {group, 7}}, 0o750, 0o750},
		"a user is shut out":   {[][2]uint32{{user, 0}, {group, 4}}, 0o644, 0o600},
		"a group is shut out":  {[][2]uint32{{group, 4}, {namedGroup, 0}}, 0o644, 0o640},
		"it could not be read": {nil, 0o664, 0o600},
	} {
		var value []byte
		if c.entries != nil {
			value = binary.LittleEndian.AppendUint32(nil, 2)
		}
		for _, e := range c.entries {
			value = binary.LittleEndian.AppendUint64(value, uint64(e[0]|e[1]<<16))
		}
		m := Saved{Attrs: []Attr{{Name: accessACL, Value: string(value)}}}
		if got := m.withoutACL(c.mode); got != c.want {
			t.Errorf("%s: got %o, want %o", name, got, c.want)
		}
	}
}
