package apply

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/edit"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// A run with a base plans twice. The patches first go into the base, exactly. That
// gives the strip levels, and the content before and after each diff, which is kept
// under its hash. They then go into the tree as usual, except that a diff whose two
// hashes are known is merged and not placed. So renames, modes, series and reversing
// need no rules of their own.

// ErrWrongBase says that the patches were not made from [Options.Base].
var ErrWrongBase = errors.New("the patch was not made from this base")

// A textEditor stands in for edit.File, for a step that is not binary.
type textEditor func(ctx context.Context, s *step, old []byte, opts edit.Options) (edit.Result, error)

func (o *Options) hasBase() bool { return o.Base != nil || o.BaseContent != nil }

// useBase applies the patches to the base, and has the planner merge from then on. It
// returns them with their strip levels and their full hashes.
func (pl *planner) useBase(ctx context.Context, patches []*patch.Patch) ([]*patch.Patch, error) {
	switch {
	case pl.opts.OnMisfit == Reject:
		return nil, errors.New("a merge with a base has conflicts, and no rejects")
	case pl.opts.Strict:
		return nil, errors.New("a strict run allows no other version of a file, so it has nothing to merge with a base")
	case pl.opts.BaseContent != nil && (pl.opts.Base != nil || pl.opts.Target == ""):
		return nil, errors.New("the content of a base is for a single target, and does not go with a base tree")
	}
	steps, levels, err := pl.tryOnBase(ctx, patches)
	if err != nil {
		return nil, err
	}
	m := &merger{versions: map[string]overlay.Entry{}, marked: map[string]markedFile{}, markers: pl.opts.OnMisfit == Merge}
	pl.opts.editText = m.edit
	patches, named := slices.Clone(patches), map[string]bool{}
	for k, p := range patches {
		based := *p
		based.Strip, based.Files = &levels[k].n, slices.Clone(p.Files)
		for i, f := range p.Files {
			s, hashed := steps[i], *f
			if m.markers && !pl.opts.Reverse && !named[s.name()] && pl.isAddedTwice(s) {
				// Both texts are changes to an empty file, so that they can conflict.
				hashed.Op, hashed.OldName, hashed.OldMode = patch.Modify, f.NewName, min(f.NewMode, patch.Regular)
			}
			if s.isText() && hashed.Op != patch.Create && hashed.Op != patch.Delete {
				hashed.OldHash, hashed.NewHash = s.OldHash, s.NewHash
				m.versions[s.OldHash], m.versions[s.NewHash] = s.before, s.after
			}
			for _, name := range s.names {
				named[name] = true
			}
			based.Files[i] = &hashed
		}
		patches[k], steps = &based, steps[len(p.Files):]
	}
	return patches, nil
}

// isText reports whether a step that was taken has changed the lines of a file.
func (s *step) isText() bool { return !s.excluded && len(s.Hunks) > 0 && !s.isLink() }

// isAddedTwice reports whether a step creates a text file that the tree has too.
func (pl *planner) isAddedTwice(s *step) bool {
	name := s.name()
	if pl.opts.Target != "" {
		name = pl.opts.Target
	}
	real, err := pl.base.Resolve(name, false)
	if err != nil || s.Op != patch.Create || !s.isText() {
		return false
	}
	e, err := pl.base.Get(real)
	return err == nil && e.Kind == txn.File
}

// tryOnBase returns a step for each diff of the patches, as taken in the base.
func (pl *planner) tryOnBase(ctx context.Context, patches []*patch.Patch) ([]*step, []level, error) {
	o := pl.opts
	base := &planner{fsys: o.Base, base: overlay.Over(o.Base), filter: pl.filter, opts: Options{
		Strip: o.Strip, Exact: true, MaxBinarySize: o.MaxBinarySize, keepEntries: true, editText: editBase(o.refreshing),
	}}
	if o.Base == nil {
		base.opts.Target = o.Target
		if first := firstFile(patches, false); len(o.BaseContent) > 0 || first.Op != patch.Create {
			base.base.Set(o.Target, overlay.New(txn.File, o.BaseContent))
		}
	}
	r := base.newResolver(patches)
	levels := r.choose()
	steps, err := r.steps(r.patches, levels, "")
	if err != nil {
		return nil, nil, err
	}
	d, err := base.try(ctx, steps)
	if err != nil {
		return nil, nil, fmt.Errorf("in the base: %w", err)
	}
	for _, s := range d.steps {
		if why := s.notAsMade(); why != "" {
			return nil, nil, s.fail(fmt.Errorf("%w: %s", ErrWrongBase, why))
		}
		for _, w := range s.warnings {
			pl.warn(s.result.Name, w)
		}
	}
	return d.steps, levels, nil
}

// notAsMade says what shows that a step's file is not the one that its diff was made
// from. A mode does not: a copy of a release may have lost it.
func (s *step) notAsMade() string {
	if misfits := s.result.misfits(); len(misfits) > 0 {
		return misfits[0].Text
	}
	onlyMode := s.Op == patch.Modify && len(s.Hunks) == 0 && s.Binary == nil
	if s.hadContent || s.moved || s.result.Outcome == AlreadyApplied && !onlyMode {
		return "it has the change already"
	}
	return ""
}

// editBase returns the editor for the base. It checks the old hash, and gives the step
// both hashes in full. Refreshing leaves the hashes of a diff that fits, so for that
// job, one that is out of date is only worth a warning. So is that of an edited diff.
func editBase(refreshing bool) textEditor {
	return func(_ context.Context, s *step, old []byte, opts edit.Options) (edit.Result, error) {
		f := *s.File
		f.OldHash = blob.Hash(old)
		stale := f.Op != patch.Create && !strings.HasPrefix(f.OldHash, s.OldHash) && !blob.Matches(s.OldHash, old) // which knows SHA-256
		if stale && !refreshing {
			return edit.Refuse(&f, edit.Misfit{Cause: edit.WrongHash, Text: "the file does not have the hash that the patch states"}), nil
		}
		if stale || refreshing && !f.Source.Cut {
			f.NewHash = ""
		}
		r, err := edit.File(old, &f, opts)
		if len(f.NewHash) < len(f.OldHash) {
			f.NewHash = hashOf(match.Parts(old, r.Splices))
		}
		if stale {
			s.warnings = append(s.warnings, "in the base it has another hash than the patch states, though every hunk fits exactly")
		} else if refreshing && f.Op != patch.Delete && !blob.Matches(cmp.Or(s.NewHash, f.NewHash), match.Parts(old, r.Splices)...) {
			s.warnings = append(s.warnings, "in the base the result has another hash than the patch states, so the patch was edited")
		}
		s.File = &f
		return r, err
	}
}

// hashOf returns the hash of a text in parts.
func hashOf(parts [][]byte) string {
	size := 0
	for _, part := range parts {
		size += len(part)
	}
	h := blob.NewHasher(int64(size))
	for _, part := range parts {
		h.Write(part)
	}
	return h.String()
}

// A merger edits by three-way merges.
type merger struct {
	versions map[string]overlay.Entry // by hash
	markers  bool

	mu     sync.Mutex
	marked map[string]markedFile // by the hash of the text with its markers
}

// A markedFile holds what this run has merged into a text with conflicts. A later diff
// of that file is merged from the same two, so that conflicts do not nest.
type markedFile struct{ base, ours []byte }

func (m *merger) edit(ctx context.Context, s *step, old []byte, opts edit.Options) (r edit.Result, err error) {
	base, hasBase := m.versions[s.OldHash]
	theirs, hasTheirs := m.versions[s.NewHash]
	if !hasBase || !hasTheirs || !s.isText() || s.Op == patch.Create || s.Op == patch.Delete {
		return edit.File(old, s.File, opts)
	}
	t := edit.ThreeWay{Diff: s.File, Ours: old}
	buf, _ := spareBuffers.Get().(*buffers)
	defer buf.release()
	if t.Base, t.Theirs, err = readBoth(base, theirs, buf); err != nil {
		return r, err
	}
	markers := m.markers && opts.Partial // a series is tried out without
	earlier, again := m.recall(old)
	if again {
		t.Base, t.Ours = earlier.base, earlier.ours
	}
	if r, err = t.Merge(ctx, markers); err != nil || r.Outcome != edit.Partial && !again {
		return r, err
	}
	text := match.Append(nil, t.Ours, r.Splices)
	if r.Outcome == edit.Partial {
		m.remember(text, markedFile{slices.Clone(t.Base), slices.Clone(t.Ours)})
	}
	if again {
		r = edit.Whole(s.File, edit.Applied) // the first diff has told of the conflicts
		r.Splices = []match.Splice{{End: len(old), Text: text}}
	}
	return r, nil
}

func (m *merger) recall(text []byte) (f markedFile, ok bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.marked) > 0 {
		f, ok = m.marked[blob.Hash(text)]
	}
	return f, ok
}

func (m *merger) remember(text []byte, f markedFile) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.marked[blob.Hash(text)] = f
}
