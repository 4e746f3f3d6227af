package volume

import "golang.org/x/sys/unix"

// mounts returns the kinds of the mounted file systems.
func mounts() map[uint64]kind {
	n, _ := unix.Getfsstat(nil, unix.MNT_NOWAIT)
	list := make([]unix.Statfs_t, max(n, 0))
	n, _ = unix.Getfsstat(list, unix.MNT_NOWAIT)
	kinds := map[uint64]kind{}
	for _, m := range list[:min(max(n, 0), len(list))] {
		if format := unix.ByteSliceToString(m.Fstypename[:]); format == "exfat" || format == "msdos" {
			kinds[uint64(m.Fsid.Val[0])] = noModes
		}
	}
	return kinds
}
