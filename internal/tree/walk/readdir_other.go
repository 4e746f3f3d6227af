//go:build !linux

package walk

import "io/fs"

func (DirFS) quickList(string) (fs.FileMode, []child, bool) { return 0, nil, false }
