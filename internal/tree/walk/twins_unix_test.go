//go:build unix

package walk

import (
	"testing"

	"golang.org/x/sys/unix"
)

func TestASnapshotIsNoHardLink(t *testing.T) {
	file := unix.Stat_t{Dev: 1, Ino: 2, Nlink: 2}
	lone, written, touched := file, file, file
	lone.Nlink, written.Mtim.Nsec, touched.Ctim.Nsec = 1, 1, 1
	if !hardLinked(&file, &file) {
		t.Error("two names of one file have to be read")
	}
	for _, pair := range [][2]unix.Stat_t{{lone, lone}, {file, lone}, {file, written}, {file, touched}} {
		if hardLinked(&pair[0], &pair[1]) {
			t.Errorf("taken for one file: %+v", pair)
		}
	}
}
