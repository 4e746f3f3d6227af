package txn

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"syscall"
)

// Unwritable returns a warning for the directories that would stop a commit of
// changes, because this user may not write to them. It writes nothing.
func (t *Tree) Unwritable(changes []Change) []string {
	steps, err := layOut(t.top, changes)
	if err != nil {
		return []string{fmt.Sprintf("%v; a real run would fail", err)}
	}
	at := cursor{t.top}
	defer at.close()
	var found warnings
	writable := map[string]bool{}
	check := func(path string) {
		if _, known := writable[path]; known {
			return
		}
		d, err := at.open(path)
		if err == nil {
			err = mayWrite(d)
		}
		denied := errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
		if writable[path] = !denied; denied {
			found.add("./"+path, fmt.Sprintf("the directory is not writable (%v), so a real run would fail", cause(err)))
		}
	}
	// A directory that is yet to be made counts as writable, and the one above it
	// is checked for the step that makes it.
	for _, s := range steps {
		check(parent(s.path))
	}
	if len(found.paths) == 0 && len(steps) > 0 && !slices.ContainsFunc(steps, t.hasRoomForJournal(&at)) {
		check("")
	}
	return found.list()
}

// hasRoomForJournal returns a test of whether the journal could go into the
// directory at the start of a step's path.
func (t *Tree) hasRoomForJournal(at *cursor) func(*step) bool {
	names, err := t.top.names()
	searchable := err == nil && len(names) <= maxSubdirs
	return func(s *step) bool {
		name, _, _ := strings.Cut(s.path, "/")
		d, err := at.open(name)
		return searchable && err == nil && !sticky(d.info) && mayWrite(d) == nil
	}
}
