//go:build unix

package volume

import (
	"io/fs"
	"sync"
	"syscall"
)

// A Table reads the list of mounts when it first needs it. The zero Table is ready
// for concurrent use.
type Table struct {
	once  sync.Once
	kinds map[uint64]kind // by device
}

func (t *Table) kindOf(info fs.FileInfo) kind {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return keepsModes
	}
	t.once.Do(func() { t.kinds = mounts() })
	return t.kinds[uint64(stat.Dev)] //nolint:unconvert,nolintlint // Its type depends on the system.
}
