//go:build !linux

package txn

import (
	"errors"
	"io/fs"
	"os"
)

// hasExchange is false, since a link and a rename do the same job here.
const hasExchange = false

func exchange(*dir, string, string) error   { return errors.ErrUnsupported }
func canSyncVolume(*os.File) bool           { return false }
func syncVolume(*os.File) error             { return errors.ErrUnsupported }
func startWriteBack(*os.File, int64, int64) {}
func device(fs.FileInfo) uint64             { return 0 }
func dropACL(*os.File, bool) error          { return nil }
