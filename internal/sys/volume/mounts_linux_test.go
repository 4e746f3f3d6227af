package volume

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func TestMountsAreToldApart(t *testing.T) {
	dir := t.TempDir()
	image := filepath.Join(dir, "my disk")
	if err := os.WriteFile(image, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	got := parseMounts(`21 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw
22 21 8:17 / /media/stick rw - exfat /dev/sdb1 rw
23 21 259:1 / /boot/efi rw shared:2 master:1 - vfat /dev/nvme0n1p1 rw
24 21 7:0 / /mnt/windows rw - fuseblk /dev/loop0 rw
25 21 0:50 / /mnt/image rw - fuse ` + strings.ReplaceAll(image, " ", `\040`) + ` rw
26 21 0:51 / /mnt/bound rw - fuse ` + dir + ` rw
27 21 0:52 / /mnt/remote rw - fuse.sshfs host:/ rw
damaged
`)
	want := map[uint64]kind{unix.Mkdev(8, 17): noModes, unix.Mkdev(259, 1): noModes, unix.Mkdev(7, 0): fuseDisk, unix.Mkdev(0, 50): fuseDisk}
	if !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
