package txn

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"syscall"
)

// cleanUp ends a run whose tree is whole: it removes the temporary files, the
// directories that the run has emptied, and last the journal.
func (r *run) cleanUp() error {
	if err := r.inParallel(context.Background(), r.steps, (*worker).removeTemps); err != nil {
		return err
	}
	dirs := privateDirs(r.steps)
	if r.state == stateNew {
		dirs = append(dirs, r.emptied()...)
	}
	if err := r.removeEmpty(dirs); err != nil {
		return err
	}
	if err := r.syncer.flush(); err != nil {
		return err
	}
	// This needs no sync. If the journal comes back, there is nothing left to do.
	return r.journal.remove()
}

func (w *worker) removeTemps(s *step) error {
	if s.onlyCleansUp() {
		return nil
	}
	d, err := w.tempDir(s)
	if err != nil {
		return failed(s.path, "clean up", unlessMissing(err))
	}
	if s.noExchange || s.op != opEdit || w.state != stateNew || s.change == nil {
		return removeAnyTemps(d, s)
	}
	// This run has exchanged the file, as it does most, so there is no need to look.
	return failed(d.join(s.staged()), "remove it", d.remove(s.staged()))
}

func removeAnyTemps(d *dir, s *step) error {
	for _, name := range []string{s.staged(), s.saved()} {
		// Looking first spares a directory that we may not write to.
		info, err := d.lstat(name)
		if info != nil {
			err = d.removeSpare(name, info, s.name())
		}
		if err != nil {
			return failed(d.join(name), "remove it", err)
		}
	}
	return nil
}

// emptied returns the directories that may be empty now, each before its parent:
// those above a removed file and those of opPrune, less those of opKeep.
func (r *run) emptied() []string {
	dirs := map[string]bool{}
	for _, s := range r.only(opRemove) {
		for dir := parent(s.path); dir != "" && !dirs[dir]; dir = parent(dir) {
			dirs[dir] = true
		}
	}
	for _, s := range r.only(opPrune) {
		dirs[s.path] = true
	}
	for _, s := range r.only(opKeep) {
		delete(dirs, s.path)
	}
	paths := slices.Sorted(maps.Keys(dirs))
	slices.Reverse(paths)
	return paths
}

// removeEmpty removes those of paths that are empty directories. A mount point
// stays, and so does a directory that another program holds open, or whose parent
// is not ours to change.
func (r *run) removeEmpty(paths []string) error {
	at := cursor{r.tree.top}
	defer at.close()
	for _, path := range paths {
		dir, name := split(path)
		d, err := r.openToChange(&at, dir)
		if err == nil {
			err = d.rmdir(name)
		}
		stays := errors.Is(err, fs.ErrExist) || errors.Is(err, syscall.ENOTDIR) || errors.Is(err, syscall.EBUSY) || denied(err) || held(err)
		if err != nil && !stays && !missing(err) {
			return failed(path, "remove the empty directory", err)
		}
	}
	return nil
}
