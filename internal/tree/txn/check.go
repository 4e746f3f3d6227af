package txn

import "fmt"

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
	checked := map[string]bool{}
	check := func(path string) {
		if checked[path] {
			return
		}
		checked[path] = true
		d, err := at.open(path)
		if err == nil {
			err = mayWrite(d)
		}
		if denied(err) {
			found.add("./"+path, fmt.Sprintf("the directory is not writable (%v), so a real run would fail", cause(err)))
		}
	}
	// A directory that is yet to be made counts as writable, and the one above it
	// is checked for the step that makes it.
	for _, s := range steps {
		check(parent(s.path))
	}
	if len(found.paths) == 0 && len(steps) > 0 && !trySubdirs(&at, steps, mayWrite) {
		check("") // for the journal
	}
	return found.list()
}
