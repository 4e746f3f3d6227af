//go:build unix

package volume

import (
	"io/fs"
	"syscall"
)

func (t *Table) kindOf(info fs.FileInfo) kind {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return keepsModes
	}
	t.once.Do(func() { t.kinds = mounts() })
	return t.kinds[uint64(stat.Dev)] //nolint:unconvert,nolintlint // Its type depends on the system.
}
