package txn

import (
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/internal/names/reserved"
)

// An op is what a step does to its path. The values are words of the journal.
type op string

const (
	opRemove  op = "remove"  // a file or link is moved aside
	opRmdir   op = "rmdir"   // a directory makes way for a file or link
	opMkdir   op = "mkdir"   // a directory is made
	opCreate  op = "create"  // a file or link is put where there is none
	opEdit    op = "edit"    // a file is exchanged for its next version
	opReplace op = "replace" // a file or link is exchanged for an unrelated one
	opKeep    op = "keep"    // the clean-up leaves a directory, even if it is emptied
	opPrune   op = "prune"   // the clean-up removes a directory if it is empty
)

// The endings of a step's temporary names.
const (
	stagedEnd = ".new"  // the new entry; after an exchange, the old one
	savedEnd  = ".old"  // the old entry, or a copy of it
	keptEnd   = ".kept" // an old entry that recovery could not put back
)

// A step is what the switch does to one path, with what it takes to undo that.
type step struct {
	op   op
	path string
	// up is how many of the path's directories, counted from the last, do not
	// exist both before and after the commit: 1 for "a/b/c" if "b" is new.
	up       int
	old, new content
	// perm and mtime tell the staged file from an old one of equal content.
	perm  fs.FileMode
	mtime int64

	// The rest is not in the journal.
	tempDir string // the directory of the temporary names
	stem    string // those names, less their endings
	change  *Change
	// noExchange is set if the file system cannot exchange two names.
	noExchange bool
}

// A content identifies what an entry holds.
type content struct {
	kind Kind
	sum  xxh3.Uint128
}

// other is the Kind of a directory or a special file. No change has it.
const other = Symlink + 1

// onlyCleansUp reports whether the step has no part in the switch.
func (s *step) onlyCleansUp() bool { return s.op == opKeep || s.op == opPrune }

func (s *step) name() string   { return path.Base(s.path) }
func (s *step) staged() string { return s.stem + stagedEnd }
func (s *step) saved() string  { return s.stem + savedEnd }

// nameTemps chooses where the temporary files of a run are. They lie beside
// their target, and so share its file system, its protection and what it would
// inherit. Where that directory comes or goes, they lie in a private
// directory inside the nearest directory that stays.
func nameTemps(id string, steps []*step) {
	run := reserved.Prefix + "-" + id
	for i, s := range steps {
		s.stem = run + "-" + strconv.Itoa(i)
		s.tempDir = parent(s.path)
		for range s.up {
			s.tempDir = parent(s.tempDir)
		}
		if s.up > 0 {
			s.tempDir = path.Join(s.tempDir, run)
		}
	}
}

// privateDirs returns the private directories that the steps need.
func privateDirs(steps []*step) (dirs []string) {
	for _, s := range steps {
		if s.up > 0 {
			dirs = append(dirs, s.tempDir)
		}
	}
	slices.Sort(dirs)
	return slices.Compact(dirs)
}

// checkPath refuses a path that is not plainly below the top, or is reserved.
func checkPath(path string) error {
	for name := range strings.SplitSeq(path, "/") {
		local := name != "." && filepath.IsLocal(name) && filepath.Base(name) == name
		if !local || strings.ContainsRune(name, 0) || reserved.Name(name) {
			return fmt.Errorf("unsafe path %s", printable.Quote(path))
		}
	}
	return nil
}
