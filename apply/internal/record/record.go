// Package record reads and writes the file that holds what it takes to undo a run.
// docs/record.md describes the format. Every later release has to read it: change
// it only under a new version number.
package record

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"slices"

	"github.com/mkpatch/mkpatch/internal/names/reserved"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

const (
	version = "1"
	sumWord = "# sha256 "
)

// A Record is the difference between a tree before a run and after it. Its maps are
// by path below the root.
type Record struct {
	// Files is the change of content, as one git diff with full hashes.
	Files []*patch.File
	// Saved is what the files and links had that the run removed, or replaced by
	// unrelated ones. A file that is only edited or moved keeps all that by itself.
	Saved map[string]*txn.Saved
	// Modes holds the changes of mode of those other files, by their old paths.
	Modes map[string]ModeChange
	// Fresh holds the files that the run made from nothing, each with the mode that
	// its patches ask for.
	Fresh map[string]fs.FileMode
	// Dirs holds the directories that were there before and that undoing could lose,
	// and Made those that were not.
	Dirs map[string]*txn.Saved
	Made map[string]bool
}

// A ModeChange is a file's mode before a run and after it.
type ModeChange struct{ Old, New fs.FileMode }

// New returns the record of a run that changed nothing.
func New() *Record {
	return &Record{
		Saved: map[string]*txn.Saved{}, Modes: map[string]ModeChange{}, Fresh: map[string]fs.FileMode{},
		Dirs: map[string]*txn.Saved{}, Made: map[string]bool{},
	}
}

// Encode returns the record's file. Equal records give equal bytes.
func (r *Record) Encode() ([]byte, error) {
	head := []byte(reserved.RecordMagic + version + "\n")
	head = appendSaved(head, "file", r.Saved)
	for _, path := range slices.Sorted(maps.Keys(r.Modes)) {
		head = fmt.Appendf(head, "# mode %04o %04o %+q\n", number(r.Modes[path].Old), number(r.Modes[path].New), path)
	}
	for _, path := range slices.Sorted(maps.Keys(r.Fresh)) {
		head = fmt.Appendf(head, "# fresh %04o %+q\n", number(r.Fresh[path]), path)
	}
	head = appendSaved(head, "dir", r.Dirs)
	for _, path := range slices.Sorted(maps.Keys(r.Made)) {
		head = fmt.Appendf(head, "# made %+q\n", path)
	}
	var diffs bytes.Buffer
	if _, err := (&patch.Patch{Files: r.Files}).WriteTo(&diffs); err != nil {
		return nil, err
	}
	return slices.Concat(head, sumLine(head, diffs.Bytes()), diffs.Bytes()), nil
}

func appendSaved(head []byte, word string, all map[string]*txn.Saved) []byte {
	for _, path := range slices.Sorted(maps.Keys(all)) {
		s := all[path]
		head = fmt.Appendf(head, "# %s %04o %d %d %+q\n", word, number(s.Mode), s.UID, s.GID, path)
		for _, a := range s.Attrs {
			head = fmt.Appendf(head, "# attr %+q %+q\n", a.Name, a.Value)
		}
	}
	return head
}

// sumLine returns the line that stands between the head and the diffs, and seals both.
func sumLine(head, diffs []byte) []byte {
	h := sha256.New()
	h.Write(head)
	h.Write(diffs)
	return fmt.Appendf(nil, "%s%x\n", sumWord, h.Sum(nil))
}

// specialBits are in the order of chmod's 1000, 2000 and 4000.
var specialBits = [...]fs.FileMode{fs.ModeSticky, fs.ModeSetgid, fs.ModeSetuid}

// number returns a mode as chmod takes it, and mode is the inverse.
func number(m fs.FileMode) uint32 {
	n := uint32(m.Perm())
	for i, bit := range specialBits {
		if m&bit != 0 {
			n |= 0o1000 << i
		}
	}
	return n
}

func mode(n uint32) fs.FileMode {
	m := fs.FileMode(n).Perm()
	for i, bit := range specialBits {
		if n&(0o1000<<i) != 0 {
			m |= bit
		}
	}
	return m
}

// Limit takes from r all that its owner could not do without rights of their own:
// other owners and groups, set-ID bits and attributes. A group that a file gets in
// place of its own has no more rights than others. It reports whether r had any such.
func (r *Record) Limit(owner *txn.Saved) (limited bool) {
	const setID = fs.ModeSetuid | fs.ModeSetgid
	for _, s := range slices.Concat(slices.Collect(maps.Values(r.Saved)), slices.Collect(maps.Values(r.Dirs))) {
		limited = limited || s.UID != owner.UID || s.GID != owner.GID || s.Mode&setID != 0 || len(s.Attrs) > 0
		if s.GID != owner.GID || len(s.Attrs) > 0 { // with an ACL, the group's bits are its mask
			s.Mode &^= 0o070 &^ (s.Mode << 3)
		}
		*s = txn.Saved{Mode: s.Mode &^ setID, UID: owner.UID, GID: owner.GID}
	}
	for path, change := range r.Modes {
		limited = limited || change.Old&setID != 0
		r.Modes[path] = ModeChange{change.Old &^ setID, change.New}
	}
	return limited
}
