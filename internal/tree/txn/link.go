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

// leadsToDir asks the planner about a new link within the tree, and else the disk.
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
