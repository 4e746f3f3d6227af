package txn

import (
	"os"
	"path/filepath"
)

// makeLink makes a symbolic link for a step, under one of its temporary names in d.
func (w *worker) makeLink(s *step, d *dir, name, target string) error {
	toDir := linksHaveKinds && w.leadsToDir(s, name, target)
	return d.do("symlink", name, func() error { return symlink(d, target, name, toDir) })
}

// leadsToDir reports whether a link's target is a directory. For a new link that stays
// within the tree, the planner knows; for any other, the disk does.
func (w *worker) leadsToDir(s *step, name, target string) bool {
	if !filepath.IsAbs(target) {
		if target = filepath.Join(parent(s.path), target); name == s.staged() && target != "." && filepath.IsLocal(target) {
			return s.change.LeadsToDir
		}
		target = filepath.Join(w.tree.top.root.Name(), target)
	}
	info, err := os.Stat(target)
	return err == nil && info.IsDir()
}
