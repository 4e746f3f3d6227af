package apply

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/binary/delta"
	"github.com/mkpatch/mkpatch/internal/edit"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// buffers hold two versions of the file in hand.
type buffers struct{ old, new []byte }

var spareBuffers = sync.Pool{New: func() any { return new(buffers) }}

// release makes b spare again, unless it is so large that it should not linger.
func (b *buffers) release() {
	if int64(cap(b.old)+cap(b.new)) < paged.Large {
		spareBuffers.Put(b)
	}
}

// edit works out the step's outcome and the entry that it leaves. It does not
// look at the tree, so the steps of a round can do this in parallel.
func (s *step) edit(ctx context.Context, opts *Options, room *edit.Budget) error {
	if s.result.Outcome != "" {
		return nil
	}
	if !s.before.Exists() && mayCreate(s.File) {
		created := *s.File
		created.Op = patch.Create
		s.File, s.result.Op = &created, patch.Create
	}
	if !s.hasItsFile() {
		return nil
	}
	diff, err := s.diff()
	if err != nil {
		return err
	}
	ownEditor := opts.editText != nil && s.Binary == nil
	if s.before.IsLarge() && !ownEditor {
		if settled, err := s.editLarge(ctx, diff, opts, room); settled || err != nil {
			return err
		}
	}
	buf, _ := spareBuffers.Get().(*buffers)
	defer buf.release()
	if buf.old, err = s.before.Read(buf.old); err != nil {
		return err
	}
	var r edit.Result
	if ownEditor {
		r, err = opts.editText(ctx, s, buf.old, opts.editing(room))
	} else {
		r, err = edit.File(buf.old, diff, opts.editing(room))
	}
	if err == nil && len(r.Splices) > 0 && s.Op != patch.Create && s.Binary == nil {
		err = memory.Check(int64(match.Size(buf.old, r.Splices))) // for the result, now or in the commit
	}
	if err == nil {
		s.after, err = s.spliced(buf.old, diff, r.Splices)
	}
	if err != nil {
		return err
	}
	s.conclude(r, paged.Bytes(buf.old), opts)
	return nil
}

// editLarge is edit for a large file, which it does not load. It reports false if the
// step needs all of the file in memory.
func (s *step) editLarge(ctx context.Context, diff *patch.File, opts *Options, room *edit.Budget) (settled bool, _ error) {
	needsAll := errors.New("the reading need not go on")
	settled, err := s.before.ReadPages(ctx, func(old *paged.Reader) error {
		r, err := edit.Large(old, diff, opts.editing(room))
		if r == nil {
			return cmp.Or(err, needsAll)
		}
		if s.after = s.before; r.Recipe != nil {
			if s.after, err = s.before.Remade(r.Recipe); err != nil {
				return err
			}
		}
		s.conclude(r.Result, old.Content(), opts)
		return nil
	})
	if errors.Is(err, needsAll) {
		return false, nil
	}
	return settled, err
}

// conclude gives the step the outcome of editing old.
func (s *step) conclude(r edit.Result, old paged.Content, opts *Options) {
	s.record(r, opts.OnMisfit)
	if s.guessed {
		s.shown = s.proof(old)
	}
	if s.moved && s.Binary == nil && len(s.Hunks) == 0 {
		s.checkMoved(old, opts.Exact)
	}
	if s.result.Outcome != Refused {
		s.finish(opts.OnMisfit != Refuse || opts.hasBase())
	}
}

// mayCreate reports whether f creates its file if that is missing. Some programs
// mark a new file by nothing but its empty old side.
func mayCreate(f *patch.File) bool {
	return f.Op == patch.Modify && f.Format != patch.Git && len(f.Hunks) == 1 && f.Hunks[0].OldStart == 0 && f.Hunks[0].OldLen() == 0
}

// proof returns what shows that content, which the step has edited, is its file.
func (s *step) proof(content paged.Content) proof {
	switch {
	case s.result.Outcome != Applied && s.result.Outcome != AlreadyApplied:
		return noProof
	case content.Size > 0 && (blob.MatchesContent(s.OldHash, content) || blob.MatchesContent(s.NewHash, content)):
		return sameHash
	case slices.ContainsFunc(s.result.Hunks, func(h HunkResult) bool { return h.Fuzz != 0 || h.Split }):
		return noProof
	case slices.ContainsFunc(s.result.Hunks, func(h HunkResult) bool { return h.Offset != 0 }):
		return movedFit
	}
	return exactFit
}

// hasItsFile reports whether there is content to edit. If not, it sets the outcome.
func (s *step) hasItsFile() bool {
	isLink := s.before.Kind == txn.Symlink
	statesKind := s.OldMode != 0 || len(s.Hunks) > 0 || s.Binary != nil
	switch {
	case s.Op == patch.Create:
		return true
	case !s.before.Exists() && s.removes():
		s.present()
	case !s.before.Exists() && s.moves():
		s.refuse(Missing, "its source "+s.OldName+" does not exist")
	case !s.before.Exists():
		s.refuse(Missing, "no such file")
	case isLink && !s.isLink() && statesKind:
		s.refuse(Differs, "is a symbolic link, and the patch is for a regular file")
	case !isLink && s.isLink():
		s.refuse(Differs, "is a regular file, and the patch is for a symbolic link")
	default:
		return true
	}
	return false
}

// spliced returns the step's file, whose content is old, with the splices of diff made.
func (s *step) spliced(old []byte, diff *patch.File, splices []match.Splice) (overlay.Entry, error) {
	switch {
	case len(splices) == 0:
		return s.before, nil
	case s.Op == patch.Create && s.isLink():
		return overlay.New(txn.Symlink, splices[0].Text), nil
	case s.Op == patch.Create && s.stowed != nil:
		return overlay.Deferred(s.stowedEdit(diff, splices)), nil
	case s.Op == patch.Create:
		return overlay.New(txn.File, splices[0].Text), nil
	case s.Binary != nil && s.Binary.Forward.Delta:
		// The result may be far larger than the patch, so it is made again when needed.
		d := s.Binary.Forward.Data
		return s.before.Edited(old, func(dst, old []byte) ([]byte, error) { return delta.Append(dst, old, d), nil })
	case s.Binary != nil:
		return s.before.With(splices[0].Text), nil
	case s.stowed != nil:
		return s.before.Edited(old, s.stowedEdit(diff, splices))
	}
	splices = slices.Clone(splices) // The plan keeps them, and not their spare room.
	return s.before.Edited(old, func(dst, old []byte) ([]byte, error) { return match.Append(dst, old, splices), nil })
}

// checkMoved holds a file that seems to have been moved against the patch's hash.
// It may differ by right, since a file is moved whatever it holds.
func (s *step) checkMoved(content paged.Content, exact bool) {
	if s.NewHash == "" || blob.MatchesContent(s.NewHash, content) {
		return
	}
	text := "its source " + s.OldName + " is gone, but it has other content than the file that the patch moves"
	if exact {
		s.refuse(WrongHash, text)
	} else {
		s.warnings = append(s.warnings, text)
	}
}

// finish adds the change of mode or name to that of the content. inPart lets a step
// be made of which some is there already.
func (s *step) finish(inPart bool) {
	if old, new := s.Modes(); new != old && new != 0 && s.after.Kind == txn.File {
		s.after = s.after.ChangedMode(old.Perm(), new.Perm())
		s.hadMode = s.Op == patch.Modify && s.after.SameMode(s.before)
	}
	contentDone := s.result.Outcome == AlreadyApplied
	s.hadContent = contentDone && (len(s.Hunks) > 0 || s.Binary != nil || s.moved)
	switch {
	case s.moved && !contentDone && !inPart:
		s.refuse(PartlyApplied, "exists without the change, and its source "+s.OldName+" does not")
	case s.moved && (!contentDone || !s.after.SameMode(s.before)):
		remaining := *s.File
		remaining.Op = patch.Modify
		if s.File, s.proceed = &remaining, true; contentDone {
			s.result.Outcome = Applied
		}
	case s.moved:
	case contentDone && s.Op == patch.Modify && s.after.SameMode(s.before):
	case contentDone:
		s.result.Outcome, s.proceed = Applied, true
	default:
		s.proceed = true
	}
}

// refuse records that the step does not fit as a whole.
func (s *step) refuse(cause Cause, text string) {
	s.record(edit.Refuse(s.File, edit.Misfit{Cause: edit.Cause(cause), Text: text}), Refuse)
	s.proceed = false
}

// present records that the tree holds the step already.
func (s *step) present() { s.record(edit.Whole(s.File, edit.Present), Refuse) }

// record puts the editor's result into the step's part of the report.
func (s *step) record(r edit.Result, fallback Fallback) {
	partial := [...]Outcome{Refuse: Refused, Reject: Rejected, Merge: Conflict}[min(fallback, Merge)]
	outcomes := [...]Outcome{edit.Applied: Applied, edit.Present: AlreadyApplied, edit.Partial: partial, edit.Refused: Refused}
	if r.Outcome == edit.Partial {
		outcomes[edit.Refused] = partial
	}
	s.doubt, s.warnings = r.Doubt, append(s.warnings, r.Warnings...)
	s.result.Outcome, s.result.Misfit, s.result.Hunks = outcomes[r.Outcome], s.misfit(0, r.Misfit), make([]HunkResult, len(r.Hunks))
	for i, h := range r.Hunks {
		at := h.Place
		s.result.Hunks[i] = HunkResult{outcomes[h.Outcome], at.Line + 1, at.Offset, at.Fuzz, at.Split, at.Adapted, s.misfit(i+1, h.Misfit)}
	}
}

func (s *step) misfit(hunk int, m *edit.Misfit) *MisfitError {
	if m == nil {
		return nil
	}
	return &MisfitError{s.result.Name, hunk, Cause(m.Cause), m.Text, string(m.Hint), m.Line, (*Difference)(m.Difference), m.Places, s.label}
}
