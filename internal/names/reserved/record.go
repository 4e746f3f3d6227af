package reserved

import (
	"io"
	"io/fs"
)

// RecordMagic starts the file in which a run records how to undo it. Its version
// follows. The user chooses the file's name, so only this tells it from others.
const RecordMagic = "# applypatch record "

// Record reports whether the file of that name and mode is a record that is in use.
// Such a file holds the old content of others, secret ones too, and only its owner
// can read it.
func Record(fsys fs.FS, name string, mode fs.FileMode) bool {
	if mode != 0o600 {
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
