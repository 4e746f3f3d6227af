package reserved

import (
	"io"
	"io/fs"
	"runtime"
)

// RecordMagic starts the file in which a run records how to undo it. Its version
// follows. The user chooses the file's name, so only this tells it from others.
const RecordMagic = "# applypatch record "

// Record reports whether the file of that name and mode is a record that is in use.
// Such a file holds the old content of others, secret ones too, and only its owner
// can read it. A file system without modes shows it as executable, and Windows as
// open to all. A copy that is kept as a sample has neither mode.
func Record(fsys fs.FS, name string, mode fs.FileMode) bool {
	unstored := mode&0o100 != 0 || runtime.GOOS == "windows" && mode != 0
	if !mode.IsRegular() || mode != 0o600 && !unstored {
		return false
	}
	f, err := fsys.Open(name)
	if err != nil {
		return false
	}
	defer f.Close()
	start := make([]byte, len(RecordMagic))
	_, err = io.ReadFull(f, start)
	return err == nil && string(start) == RecordMagic
}
