//go:build !linux && !darwin

package txn

import (
	"errors"
	"io/fs"
	"os"
)

func changeTime(fs.FileInfo) int64        { return 0 }
func readXattrs(*os.File) ([]Attr, error) { return nil, nil }
func setXattr(*os.File, Attr) error       { return errors.ErrUnsupported }
