package txn

import (
	"os"

	"golang.org/x/sys/unix"
)

// startWriteBack is only a hint. It does not wait, so it takes no error away from
// the sync that follows.
func startWriteBack(f *os.File, from, size int64) {
	_ = unix.SyncFileRange(fd(f), from, size, unix.SYNC_FILE_RANGE_WRITE)
}
