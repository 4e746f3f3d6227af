//go:build !linux

package dirfs

import "io/fs"

func (FS) quickList(string) (fs.FileMode, []Entry, bool) { return 0, nil, false }
