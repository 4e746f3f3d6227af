package apply

import (
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/apply/internal/record"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// A commit makes directories for new files, and removes those that it empties. An
// exact undo needs more. If a patch puts a file into the empty directory uploads, that
// has to stay when the file goes. If it deletes the last file of keys, which has mode
// 700, that has to come back with its mode. So the record lists the directories above
// each file that comes or goes: those that the bare tree has, and those that it lacks.

// inBare reports whether the bare tree has a directory.
func (rc *recording) inBare(dir string) bool {
	switch {
	case rc.old.Made[dir]:
		return false
	case rc.disk.ListsDir(dir):
		return true
	}
	// One that someone has removed since stays away, unless it is needed.
	return rc.old.Dirs[dir] != nil && (rc.base.PlansFilesIn(dir) || underFile(rc.disk, dir) && !underFile(rc.base, dir))
}

// underFile reports whether a file or link stands at path or in place of a directory
// above it.
func underFile(tree *overlay.Tree, path string) bool {
	return slices.ContainsFunc(append(slices.Collect(overlay.Parents(path)), path), func(at string) bool {
		e, _ := tree.Get(at) // what cannot be looked up fails the commit
		return e.Exists()
	})
}

// noteDirs adds to the new record the directories that the pairs concern.
func (rc *recording) noteDirs(next *record.Record, pairs []pair) error {
	dirs := map[string]bool{}
	for _, p := range pairs {
		if p.before.Exists() == p.after.Exists() {
			continue
		}
		for dir := range overlay.Parents(p.path) {
			dirs[dir] = true
		}
		if p.after.Exists() && rc.inBare(p.path) {
			// The file takes the place of a directory, and of the empty ones in that.
			below, err := rc.dirsFrom(p.path)
			if err != nil {
				return err
			}
			maps.Copy(dirs, below)
		}
	}
	for dir := range dirs {
		switch {
		case !rc.inBare(dir):
			next.Made[dir] = true
		case !rc.disk.ListsDir(dir):
			next.Dirs[dir] = rc.old.Dirs[dir]
		default:
			info, err := fs.Lstat(rc.fsys, dir)
			if err == nil {
				next.Dirs[dir], err = txn.Save(rc.fsys, dir, info)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// dirsFrom returns the directories of the bare tree at and below top.
func (rc *recording) dirsFrom(top string) (dirs map[string]bool, err error) {
	dirs = map[string]bool{}
	for dir := range rc.old.Dirs {
		dirs[dir] = strings.HasPrefix(dir+"/", top+"/")
	}
	if rc.disk.ListsDir(top) {
		err = fs.WalkDir(rc.fsys, top, func(path string, d fs.DirEntry, err error) error {
			dirs[path] = dirs[path] || err == nil && d.IsDir()
			return err
		})
	}
	maps.DeleteFunc(dirs, func(dir string, below bool) bool { return !below || !rc.inBare(dir) })
	return dirs, err
}

// dirChanges returns what makes the directories of the old record come out as if the
// patches had been applied to the bare tree.
func (rc *recording) dirChanges(final *overlay.Tree, next *record.Record, pairs []pair) (changes []txn.Change) {
	loses := map[string]bool{} // the directories that go if the patches leave them empty
	for _, p := range pairs {
		for dir := range overlay.Parents(p.path) {
			loses[dir] = loses[dir] || !p.after.Exists()
		}
	}
	keep := map[string]bool{}
	for dir := range rc.old.Dirs {
		stays := !loses[dir] || final.PlansFilesIn(dir)
		if !stays || !rc.inBare(dir) || underFile(final, dir) {
			continue
		}
		keep[dir] = true
		for parent := range overlay.Parents(dir) {
			keep[parent] = true
		}
	}
	for _, dir := range slices.Sorted(maps.Keys(keep)) {
		if !rc.disk.ListsDir(dir) || !final.PlansFilesIn(dir) {
			changes = append(changes, txn.Change{Path: dir, Dir: txn.KeepDir, Saved: rc.old.Dirs[dir]})
		}
	}
	for _, dir := range slices.Sorted(maps.Keys(rc.old.Made)) {
		// One that loses a file goes anyway; this is for one whose files were removed by hand.
		if !next.Made[dir] && !keep[dir] && rc.disk.ListsDir(dir) && !underFile(final, dir) {
			changes = append(changes, txn.Change{Path: dir, Dir: txn.PruneDir})
		}
	}
	return changes
}
