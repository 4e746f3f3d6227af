package volume

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// mounts returns the kinds of the mounted file systems. Without /proc it knows none.
func mounts() map[uint64]kind {
	list, _ := os.ReadFile("/proc/self/mountinfo")
	return parseMounts(string(list))
}

// parseMounts reads lines such as
//
//	36 25 7:0 / /mnt rw - fuseblk /dev/loop0 rw,user_id=0
func parseMounts(list string) map[uint64]kind {
	kinds := map[uint64]kind{}
	for line := range strings.Lines(list) {
		var id, parent, major, minor uint32
		var format, source string
		_, rest, _ := strings.Cut(line, " - ")
		_, headErr := fmt.Sscanf(line, "%d %d %d:%d", &id, &parent, &major, &minor)
		if _, err := fmt.Sscan(rest, &format, &source); err != nil || headErr != nil {
			continue
		}
		switch device := unix.Mkdev(major, minor); {
		case format == "exfat" || format == "vfat" || format == "msdos":
			kinds[device] = noModes
		case format == "fuseblk" || format == "fuse" && isImage(source):
			kinds[device] = fuseDisk
		}
	}
	return kinds
}

// isImage tells the image of a disk from the directory that bindfs and its like show.
func isImage(source string) bool {
	info, err := os.Stat(strings.ReplaceAll(source, `\040`, " "))
	return strings.HasPrefix(source, "/") && err == nil && info.Mode().IsRegular()
}
