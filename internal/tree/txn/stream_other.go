//go:build !linux

package txn

import "os"

func startWriteBack(*os.File, int64, int64) {}
