package reserved

import (
	"bytes"
	"io/fs"
)

// RecordMagic starts the file in which a run records how to undo it. Its version
// follows. The user chooses the file's name, so only this tells it from others.
const RecordMagic = "# applypatch record "

// Record reports whether a regular file is a record that is in use. Such a file
// holds the old content of others, secret ones too, and only its owner can read it.
func Record(mode fs.FileMode, content []byte) bool {
	return MayBeRecord(mode) && bytes.HasPrefix(content, []byte(RecordMagic))
}

// MayBeRecord is the part of Record that needs no content.
func MayBeRecord(mode fs.FileMode) bool { return mode == 0o600 }
