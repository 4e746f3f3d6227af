package apply

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/mkpatch/mkpatch/apply/internal/record"
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// A pair is what stands at a path in the bare tree and in the final one.
type pair struct {
	path          string
	before, after overlay.Entry
}

// descends reports whether the second entry was made from the first, and so has its
// owner. A link that replaces a link gets that too.
func (p pair) descends() bool {
	return p.before.Kind == p.after.Kind && p.before.Lineage() == p.after.Lineage() ||
		p.before.Kind == txn.Symlink && p.after.Kind == txn.Symlink
}

// fresh reports whether the second entry is a file that the patches made from nothing.
func (p pair) fresh() bool {
	return p.after.Kind == txn.File && p.after.Lineage() == overlay.Lineage{}
}

func pathsOf(pairs []pair) []string {
	paths := make([]string, len(pairs))
	for i, p := range pairs {
		paths[i] = p.path
	}
	return paths
}

// differences returns the pairs that differ, in the order of their paths.
func differences(ctx context.Context, bare, final *overlay.Tree) ([]pair, error) {
	var pairs []pair
	for _, path := range final.Touched() {
		before, err := bare.Get(path)
		after, afterErr := final.Get(path)
		if err = cmp.Or(err, afterErr); err != nil {
			return nil, err
		}
		pairs = append(pairs, pair{path, before, after})
	}
	err := parallel.Each(ctx, len(pairs), func(i int) error {
		p := &pairs[i]
		if !p.descends() || !p.before.SameMode(p.after) {
			return nil
		}
		same, err := sameEntry(p.before, p.after)
		if err != nil {
			return &FileError{Name: p.path, Err: err}
		}
		if same {
			p.path = ""
		}
		return nil
	})
	return slices.DeleteFunc(pairs, func(p pair) bool { return p.path == "" }), err
}

// A move is a pair, or two that are one file under two names.
type move struct {
	pair
	from string // the old path

	diffs []*patch.File
	saved *txn.Saved // of the old entry, if the new one does not descend from it
}

// joinMoves makes one move of each file that leaves a path and its descendant at a
// new one. A later edit of that file can then go back with it.
func joinMoves(pairs []pair) []move {
	left := map[overlay.Lineage]pair{}
	for _, p := range pairs {
		if p.before.Kind == txn.File && !p.after.Exists() {
			left[p.before.Lineage()] = p
		}
	}
	var moves []move
	moved := map[string]bool{}
	for _, p := range pairs {
		m := move{pair: p, from: p.path}
		if source, ok := left[p.after.Lineage()]; ok && !p.before.Exists() && p.after.Kind == txn.File && !moved[source.path] {
			m.from, m.before, moved[source.path] = source.path, source.before, true
		}
		moves = append(moves, m)
	}
	return slices.DeleteFunc(moves, func(m move) bool { return moved[m.path] })
}

// describe returns the record of the pairs, without the directories.
func describe(ctx context.Context, pairs []pair) (*record.Record, error) {
	moves := joinMoves(pairs)
	if err := parallel.Each(ctx, len(moves), func(i int) error { return moves[i].describe(ctx) }); err != nil {
		return nil, err
	}
	r := record.New()
	for _, m := range moves {
		r.Files = append(r.Files, m.diffs...)
		old, _ := m.before.Mode()
		new, _ := m.after.Mode()
		if m.fresh() {
			r.Fresh[m.path] = new
		}
		if m.saved != nil {
			r.Saved[m.from] = m.saved
		} else if m.descends() && old != new {
			r.Modes[m.from] = record.ModeChange{Old: old, New: new}
		}
	}
	return r, nil
}

func (m *move) describe(ctx context.Context) (err error) {
	if m.before.Exists() && !m.descends() {
		if m.saved, err = m.before.Save(); err != nil {
			return err
		}
	}
	sides := [][2]overlay.Entry{{m.before, m.after}}
	if m.before.Exists() && m.after.Exists() && m.before.Kind != m.after.Kind {
		sides = [][2]overlay.Entry{{m.before, {}}, {{}, m.after}}
	}
	for _, side := range sides {
		if err := m.addDiff(ctx, side[0], side[1]); err != nil {
			return &FileError{Name: m.path, Err: err}
		}
	}
	return nil
}

// addDiff adds the git diff between two entries, of which one may be absent.
func (m *move) addDiff(ctx context.Context, before, after overlay.Entry) error {
	old, new, err := readBoth(before, after, new(buffers))
	if err != nil {
		return err
	}
	made, err := patch.Diff(ctx, "old", "new", old, new, nil)
	if err != nil {
		return err
	}
	f := &patch.File{Format: patch.Git, OldName: "a/" + m.from, NewName: "b/" + m.path, OldHash: blob.Hash(old), NewHash: blob.Hash(new)}
	f.SetModes(trueMode(before), trueMode(after))
	for _, content := range made.Files {
		f.Hunks, f.Binary = content.Hunks, content.Binary
	}
	// The hunks would keep both whole files in memory.
	for _, h := range f.Hunks {
		for i, run := range h.Runs {
			h.Runs[i].Text = bytes.Clone(run.Text)
		}
	}
	switch {
	case !before.Exists():
		f.Op, f.OldHash = patch.Create, ""
	case !after.Exists():
		f.Op, f.NewHash = patch.Delete, ""
	case m.from != m.path:
		if f.Op = patch.Rename; len(made.Files) == 0 {
			f.Similarity = 100
		}
	case len(made.Files) == 0 && trueMode(before) == trueMode(after):
		return nil
	}
	m.diffs = append(m.diffs, f)
	return nil
}

func trueMode(e overlay.Entry) patch.Mode {
	mode, _ := e.Mode()
	switch e.Kind {
	case txn.Symlink:
		return patch.Symlink
	case txn.File:
		return patch.Regular&^0o777 | patch.Mode(mode.Perm())
	default:
		return 0
	}
}
