package apply

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"

	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// undo returns the bare tree: the disk without the old record and all that it holds.
// The diffs go backwards like any patch, so edits made since then are kept.
func (rc *recording) undo(ctx context.Context) (*draft, error) {
	back := &planner{fsys: rc.fsys, base: rc.disk, opts: rc.opts.forUndoing()}
	steps, err := rc.undoSteps()
	if err != nil {
		return nil, err
	}
	d, err := back.try(ctx, steps)
	if err != nil {
		return nil, err
	}
	for _, s := range d.steps {
		s.result.Undone = true
		for _, m := range s.result.misfits() {
			m.Hint = "it has changed since; put it back as the patches left it, or as it was before them"
		}
	}
	if d.count(Refused) > 0 {
		return d, nil
	}
	if err := rc.restore(d); err != nil {
		return nil, err
	}
	if there, err := d.tree.Get(rc.path); err != nil || !rc.existed {
		return d, err
	} else if !there.Exists() || slices.Contains(d.tree.Touched(), rc.path) {
		return nil, &FileError{Name: rc.opts.Record, Err: errors.New("is a record that names itself")}
	}
	d.tree.Set(rc.path, overlay.Entry{})
	return d, rc.checkStranger(d.tree)
}

// undoSteps returns the steps that take the old record's content out. Those of files
// that are back at their original count as done.
func (rc *recording) undoSteps() ([]step, error) {
	originals := map[string]*patch.File{} // for each path, the diff whose old side it is; nil if it was absent
	steps := make([]step, len(rc.old.Files))
	for i, f := range rc.old.Files {
		s := newStep(f, 1, "")
		s.Commit, s.label, s.Source.Line = 0, "the record "+rc.opts.Record, 0
		if s.Op != patch.Create && s.Op != patch.Delete {
			s.SetModes(s.OldMode, s.OldMode) // restore sees to the modes
		}
		if _, known := originals[s.NewName]; !known {
			originals[s.NewName] = nil
		}
		if s.Op != patch.Create {
			originals[s.OldName] = f
		}
		steps[i] = s
	}
	for i := range steps {
		s := &steps[i]
		s.done = rc.isOriginal(s.OldName, originals)
		if s.done && s.Op == patch.Rename && !rc.isOriginal(s.NewName, originals) {
			// The old file is back, so the moved one only has to go.
			s.Op, s.OldName, s.OldHash, s.Hunks, s.Binary = patch.Create, s.NewName, "", nil, nil
			s.names, s.done = []string{s.NewName}, false
		}
	}
	steps = reversed(steps)
	for _, s := range steps {
		if err := s.carried(); err != nil {
			return nil, err
		}
	}
	return steps, nil
}

// isOriginal reports whether the disk has at path what it had before the recorded run.
func (rc *recording) isOriginal(path string, originals map[string]*patch.File) bool {
	was := originals[path]
	// Below a file or link that the run put in or took out, the path means itself.
	follow := true
	for dir := range overlay.Parents(path) {
		_, recorded := originals[dir]
		follow = follow && !recorded
	}
	var err error
	if follow {
		if path, err = rc.disk.Resolve(path, false); err != nil {
			return false // the step meets the error again
		}
	}
	e, err := rc.disk.Get(path)
	if err != nil || was == nil || !e.Exists() {
		return err == nil && was == nil && !e.Exists()
	}
	content, err := e.Read(nil)
	return err == nil && (e.Kind == txn.Symlink) == (was.OldMode == patch.Symlink) && blob.Matches(was.OldHash, content)
}

// restore gives the files of the bare tree their old modes, owners and attributes.
func (rc *recording) restore(d *draft) error {
	// A file that has come back by other means is not ours to change.
	cameBack := map[string]bool{}
	for _, s := range d.steps {
		if (s.result.Outcome != Applied || s.hadContent) && s.OldHash != s.NewHash && s.Op != patch.Delete {
			cameBack[s.NewName] = true
		}
	}
	change := func(path string, to func(overlay.Entry) overlay.Entry) error {
		real, err := d.tree.Resolve(path, false)
		var e overlay.Entry
		if err == nil {
			e, err = d.tree.Get(real)
		}
		if err != nil {
			return &FileError{Name: path, Err: err, Patch: "the record " + rc.opts.Record}
		}
		if e.Exists() {
			d.tree.Set(real, to(e))
		}
		return nil
	}
	for _, path := range slices.Sorted(maps.Keys(rc.old.Saved)) {
		if cameBack[path] {
			continue
		}
		if err := change(path, func(e overlay.Entry) overlay.Entry { return e.Restored(rc.old.Saved[path]) }); err != nil {
			return err
		}
	}
	for _, path := range slices.Sorted(maps.Keys(rc.old.Modes)) {
		modes := rc.old.Modes[path]
		if err := change(path, func(e overlay.Entry) overlay.Entry { return withOldMode(e, modes.Old, modes.New) }); err != nil {
			return err
		}
	}
	return nil
}

// withOldMode takes back a change of mode. If someone has chosen another mode since,
// that stays, but for a change to the executable bits.
func withOldMode(e overlay.Entry, old, new fs.FileMode) overlay.Entry {
	switch now, _ := e.Mode(); {
	case e.Kind != txn.File:
	case now == new:
		return e.WithMode(old)
	case (old^new)&0o100 != 0:
		e.Executable = old&0o100 != 0
	}
	return e
}

// checkStranger holds another user's record to what that user could do by hand: each
// file that it changes, and the directory of each, has to be theirs.
func (rc *recording) checkStranger(bare *overlay.Tree) error {
	if rc.stranger == nil {
		return nil
	}
	for _, path := range slices.Concat(bare.Touched(), slices.Sorted(maps.Keys(rc.old.Made)), slices.Sorted(maps.Keys(rc.old.Dirs))) {
		dir := "."
		for parent := range overlay.Parents(path) {
			if rc.disk.IsDir(parent) {
				dir = parent
				break
			}
		}
		for _, name := range []string{path, dir} {
			if info, err := fs.Lstat(rc.fsys, name); err == nil && txn.Describe(info).UID != rc.stranger.UID {
				err = fmt.Errorf("is another user's record, and would change %q, which is not theirs; if you trust it, make it your own", name)
				return &FileError{Name: rc.opts.Record, Err: err}
			}
		}
	}
	return nil
}
