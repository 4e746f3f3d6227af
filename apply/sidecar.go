package apply

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// addSidecars adds the backups and rejects that the options ask for to a draft, which
// changes the paths.
func (pl *planner) addSidecars(d *draft, paths []string) (err error) {
	if pl.opts.Backup {
		before := d.tree.Original
		if pl.opts.Record != "" {
			before = pl.base.Get // the tree without what the old record holds
		}
		err = addBackups(before, d.tree, paths)
	}
	if err == nil && pl.opts.OnMisfit == Reject {
		err = addRejects(d, paths)
	}
	return err
}

// addBackups keeps, as NAME.orig, each file that is changed or removed.
func addBackups(before func(path string) (overlay.Entry, error), tree *overlay.Tree, paths []string) error {
	for _, path := range paths {
		original, err := before(path)
		if err == nil && original.Exists() {
			err = addSidecar(tree, path+".orig", original, paths)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// addRejects writes what does not fit of each file to NAME.rej, as a patch.
func addRejects(d *draft, paths []string) error {
	rejects := map[string]*bytes.Buffer{}
	var names []string
	for _, s := range d.steps {
		if s.Undo || s.nameless || s.result.Outcome != Rejected && s.result.Outcome != Refused {
			continue
		}
		name := s.result.Name
		if rejects[name] == nil {
			rejects[name], names = new(bytes.Buffer), append(names, name)
		}
		if _, err := s.reject().WriteTo(rejects[name]); err != nil {
			return s.fail(err)
		}
	}
	for _, name := range names {
		if err := addReject(d.tree, name, rejects[name].Bytes(), paths); err != nil {
			return err
		}
	}
	return nil
}

func addReject(tree *overlay.Tree, name string, text []byte, patched []string) error {
	real, err := tree.Resolve(name, false)
	if err != nil {
		return err
	}
	// The reject quotes the file, so it is no more readable than that.
	e, err := tree.Get(real)
	if err != nil {
		return err
	}
	if e.Kind != txn.File {
		e = overlay.New(txn.File, nil)
	}
	e.Executable = false
	return addSidecar(tree, real+".rej", e.With(text), patched)
}

// reject returns what is left to do of a step, and marks it as rejected.
func (s *step) reject() *patch.File {
	f := *s.File
	f.OldName, f.NewName = "a/"+s.result.Name, "b/"+s.result.Name
	if s.result.Outcome == Rejected {
		f = patch.File{OldName: f.OldName, NewName: f.NewName}
		for i, h := range s.Hunks {
			if s.result.Hunks[i].Outcome == Rejected {
				f.Hunks = append(f.Hunks, h)
			}
		}
		return &f
	}
	if s.moves() {
		f.OldName = "a/" + s.OldName
	}
	s.result.Outcome = Rejected
	for i := range s.result.Hunks {
		s.result.Hunks[i].Outcome = Rejected
	}
	return &f
}

// addSidecar puts e at name. A different file that has that name is kept as
// NAME.~1~, or under the next free number.
func addSidecar(tree *overlay.Tree, name string, e overlay.Entry, patched []string) error {
	if _, taken := slices.BinarySearch(patched, name); taken {
		return fmt.Errorf("cannot write %s: the patch changes a file of that name", name)
	}
	there, err := tree.Get(name)
	if err != nil {
		return err
	}
	if !there.Exists() {
		return putNew(tree, name, e)
	}
	if same, err := sameEntry(there, e); same || err != nil {
		return err
	}
	for n := 1; ; n++ {
		older := fmt.Sprintf("%s.~%d~", name, n)
		if taken, err := tree.Get(older); err != nil {
			return err
		} else if !taken.Exists() {
			tree.Set(name, e)
			return putNew(tree, older, there)
		}
	}
}

func putNew(tree *overlay.Tree, name string, e overlay.Entry) error {
	obstacle, err := tree.Obstacle(name)
	if obstacle != "" {
		return fmt.Errorf("cannot write %s: %s", name, obstacle)
	}
	tree.Set(name, e)
	return err
}

func sameEntry(a, b overlay.Entry) (bool, error) {
	x, y, err := readBoth(a, b, new(buffers))
	return a.Kind == b.Kind && bytes.Equal(x, y), err
}

// readBoth reads two entries into buf.
func readBoth(a, b overlay.Entry, buf *buffers) (x, y []byte, err error) {
	if buf.old, err = a.Read(buf.old); err == nil {
		buf.new, err = b.Read(buf.new)
	}
	return buf.old, buf.new, err
}
