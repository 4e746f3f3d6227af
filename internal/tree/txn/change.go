package txn

import (
	"io"
	"io/fs"
	"time"

	"github.com/zeebo/xxh3"
)

// A Kind is what stands at a path.
type Kind uint8

// The kinds of entry. Directories are implied by the entries below them.
const (
	Absent Kind = iota
	File
	Symlink
)

// An Exec is a change to the executable bits.
type Exec uint8

// The changes to the executable bits.
const (
	KeepExec  Exec = iota
	SetExec        // wherever the read bit is set
	ClearExec      // all three
)

// Apply returns mode with the change made.
func (e Exec) Apply(mode fs.FileMode) fs.FileMode {
	switch e {
	case SetExec:
		return mode | (mode&0o444)>>2
	case ClearExec:
		return mode &^ 0o111
	default:
		return mode
	}
}

// A DirChange is an exception to the rule that directories come and go with the
// files in them.
type DirChange uint8

// The changes to a directory.
const (
	_        DirChange = iota
	KeepDir            // it is there afterwards, even if empty; Change.Saved is for making it
	PruneDir           // it goes if it is empty, even if it loses no file
)

// A Seen is an entry as the planner found it. A directory, and a path below
// something that is no directory, count as Absent.
type Seen struct {
	Kind Kind
	Info fs.FileInfo  // from Lstat before the content was read; nil if Absent
	Sum  xxh3.Uint128 // of the content, or of a link's target
}

// A Change puts one path into a new state.
type Change struct {
	// Path is slash-separated and below the root. In the tree as it will be,
	// none of its directories is a symbolic link.
	Path   string
	Before Seen
	After  Kind
	// Content returns the new bytes, or a link's target. It may read the tree
	// and is called before the tree changes, at the same time as that of other
	// changes. It may build the result in buf[:0].
	Content func(buf []byte) ([]byte, error)
	// Stream, if not nil, stands in for the Content of a File that is too large to hold.
	Stream func(io.Writer) error
	// Like is the regular file, as the tree is now, whose mode, owner and
	// extended attributes a File gets: Path itself, or the source of a rename,
	// copy or backup. If it is empty the file is new: 0666 less the umask.
	Like string
	// Saved, if not nil, stands in for Like. A Symlink gets only its owner.
	Saved *Saved
	// Mode, if not nil, replaces the mode that a File would get. Exec comes last.
	Mode *fs.FileMode
	Exec Exec
	// LeadsToDir says that a Symlink will lead to a directory, which Windows has to know.
	LeadsToDir bool
	// ModTime, unless zero, is the modification time that a File gets.
	ModTime time.Time
	// Dir, unless zero, makes this a change to the directory at Path. A file that
	// leaves the same path has a change of its own.
	Dir DirChange
}
