//go:build !unix

package outfile

import (
	"io/fs"
	"os"
)

// inherit returns the mode that f should have. There is no owner to keep.
func inherit(_ *os.File, old fs.FileInfo) fs.FileMode { return old.Mode() }
