//go:build !unix

package gnu

import "io/fs"

func writable(_ string, info fs.FileInfo) bool { return info.Mode()&0o200 != 0 }
