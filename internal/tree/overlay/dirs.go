package overlay

import "github.com/mkpatch/mkpatch/internal/tree/txn"

// IsDir reports whether name is a directory: one with planned files below it, or
// one of the file system that no planned file replaces.
func (t *Tree) IsDir(name string) bool {
	if t.below[name] > 0 {
		return true
	}
	s, err := t.lookup(name)
	return err == nil && s.isDir() && !t.planned.at(name).Exists()
}

// PlansFilesIn reports whether a file that was Set lies below dir.
func (t *Tree) PlansFilesIn(dir string) bool { return t.below[dir] > 0 }

// leadsToDir reports whether e, which is planned at name, is a link to a directory
// of the planned tree.
func (t *Tree) leadsToDir(name string, e Entry) bool {
	if e.Kind != txn.Symlink {
		return false
	}
	target, err := t.Resolve(name, true)
	return err == nil && t.IsDir(target)
}

// ListsDir is IsDir, but a stored directory counts only as the file system spells it.
func (t *Tree) ListsDir(name string) bool {
	return t.IsDir(name) && (t.below[name] > 0 || t.stored[name].path == name)
}
