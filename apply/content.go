package apply

import (
	"bytes"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/binary/binpatch"
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/binary/delta"
	"github.com/mkpatch/mkpatch/internal/edit/place"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// An editor works out what tasks make of their files. It never looks at the
// tree, so the tasks of a round can be done in parallel.
type editor struct {
	opts *Options
	// binarySize is the sum of the sizes of the binary results so far.
	binarySize atomic.Int64
}

// buffers hold the old and the new content of the file in hand.
type buffers struct{ old, new []byte }

var spareBuffers = sync.Pool{New: func() any { return new(buffers) }}

// work settles a task's outcome, and the entry that it proceeds with.
func (ed *editor) work(t *task) error {
	if t.result.Outcome != "" {
		return nil
	}
	if !t.before.Exists() && t.Op == patch.Modify && t.Format != patch.Git && onlyAdds(t.Hunks) {
		// Some programs mark a new file by nothing but its empty old side.
		created := *t.File
		created.Op = patch.Create
		t.File, t.result.Op = &created, patch.Create
	}
	if !t.hasItsFile() {
		return nil
	}
	buf, _ := spareBuffers.Get().(*buffers)
	defer spareBuffers.Put(buf)
	var err error
	if buf.old, err = t.before.Read(buf.old); err != nil {
		return err
	}
	t.after, t.result.Outcome = t.before, Applied
	switch {
	case t.Binary != nil:
		err = ed.binary(t, buf.old)
	case t.Op == patch.Create:
		err = ed.create(t)
	case t.Op == patch.Delete:
		err = ed.delete(t, buf.old)
	case len(t.Hunks) > 0:
		err = ed.text(t, buf)
	default:
		t.result.Outcome = AlreadyApplied
		ed.checkMoved(t, buf.old)
	}
	if err == nil && t.result.Outcome != Refused {
		t.finish(ed.opts.OnMisfit)
	}
	return err
}

func onlyAdds(hunks []hunk.Hunk) bool {
	return len(hunks) == 1 && hunks[0].OldStart == 0 && hunks[0].OldLen() == 0
}

// hasItsFile reports whether there is work to do, and else settles the outcome.
func (t *task) hasItsFile() bool {
	isLink := t.before.Kind == txn.Symlink
	statesKind := t.OldMode != 0 || len(t.Hunks) > 0 || t.Binary != nil
	switch {
	case t.Op == patch.Create:
		return true
	case !t.before.Exists() && t.removes():
		t.result.Outcome = AlreadyApplied
		t.allHunks(AlreadyApplied)
	case !t.before.Exists() && t.moves():
		t.refuse(Missing, "its source "+t.OldName+" does not exist")
	case !t.before.Exists():
		t.refuse(Missing, "no such file")
	case isLink && !t.isLink() && statesKind:
		t.refuse(Differs, "is a symbolic link, and the patch is for a regular file")
	case !isLink && t.isLink():
		t.refuse(Differs, "is a regular file, and the patch is for a symbolic link")
	default:
		return true
	}
	return false
}

// checkMoved holds a file that seems to have been moved against the patch's hash.
// It may differ by right, since a file is moved whatever it holds.
func (ed *editor) checkMoved(t *task, content []byte) {
	if !t.moved || t.NewHash == "" || blob.Matches(t.NewHash, content) {
		return
	}
	text := "its source " + t.OldName + " is gone, but it has other content than the file that the patch moves"
	if ed.opts.Exact {
		t.refuse(WrongHash, text)
	} else {
		t.warnings = append(t.warnings, text)
	}
}

// finish adds the change of mode or name to that of the content.
func (t *task) finish(fallback Fallback) {
	if t.NewMode != t.OldMode && t.NewMode != 0 && t.after.Kind == txn.File {
		t.after.Executable = t.NewMode == patch.Executable
	}
	contentDone := t.result.Outcome == AlreadyApplied
	switch {
	case t.moved && !contentDone && fallback == Refuse:
		t.refuse(PartlyApplied, "exists without the change, and its source "+t.OldName+" does not")
	case t.moved && (!contentDone || t.after.Executable != t.before.Executable):
		remaining := *t.File
		remaining.Op = patch.Modify
		if t.File, t.proceed = &remaining, true; contentDone {
			t.result.Outcome = Applied
		}
	case t.moved:
	case contentDone && t.Op == patch.Modify && t.after.Executable == t.before.Executable:
	case contentDone:
		t.result.Outcome, t.proceed = Applied, true
	default:
		t.proceed = true
	}
}

// refuse settles that a task does not fit as a whole.
func (t *task) refuse(cause Cause, text string) {
	t.result.Outcome, t.proceed = Refused, false
	t.allHunks(Refused)
	t.result.Misfit = &MisfitError{Name: t.result.Name, Cause: cause, Text: text}
}

// allHunks gives all hunks one outcome, at their stated lines.
func (t *task) allHunks(outcome Outcome) {
	t.result.Hunks = make([]HunkResult, len(t.Hunks))
	for i, h := range t.Hunks {
		t.result.Hunks[i] = HunkResult{Outcome: outcome, Line: h.OldStart + 1}
		if outcome == AlreadyApplied {
			t.result.Hunks[i].Line = h.NewStart + 1
		}
	}
}

func (t *task) newEntry(data []byte) overlay.Entry {
	if t.isLink() {
		return overlay.New(txn.Symlink, data)
	}
	return overlay.New(txn.File, data)
}

func (ed *editor) binary(t *task, old []byte) error {
	limit := ed.opts.MaxBinarySize
	data, err := binpatch.Apply(t.File, old, max(limit-ed.binarySize.Load(), 0))
	switch {
	case errors.Is(err, binpatch.ErrPresent):
		t.result.Outcome = AlreadyApplied
	case errors.Is(err, binpatch.ErrOtherFile):
		t.refuse(Differs, err.Error())
	case errors.Is(err, binpatch.ErrWrongResult):
		t.refuse(WrongHash, err.Error())
	case errors.Is(err, delta.ErrTooLarge) || ed.binarySize.Add(int64(len(data))) > limit:
		return fmt.Errorf("%w of %d bytes", ErrBinaryTooLarge, limit)
	case err != nil:
		return err
	case t.Op == patch.Create:
		t.after = t.newEntry(data)
	default:
		t.after, t.doubt = t.before.With(data), confirmed
	}
	return nil
}

// wholeText returns the content of a file that hunks create or delete.
func wholeText(hunks []hunk.Hunk, op hunk.Op) ([]byte, error) {
	var parts [][]byte
	for _, h := range hunks {
		for _, r := range h.Runs {
			if r.Op != op {
				return nil, errors.New("a hunk has lines on the side on which the file does not exist")
			}
			parts = append(parts, r.Text)
		}
	}
	if len(parts) == 1 {
		return parts[0], nil
	}
	return bytes.Join(parts, nil), nil
}

func (ed *editor) create(t *task) error {
	data, err := wholeText(t.Hunks, hunk.Insert)
	if err != nil {
		return err
	}
	if t.Source.CRLF && !blob.Matches(t.NewHash, data) {
		if dos := place.WithEnding(data, []byte("\r\n")); blob.Matches(t.NewHash, dos) {
			data = dos
		}
	}
	t.after = t.newEntry(data)
	t.allHunks(Applied)
	return ed.checkResult(t, true, func() []byte { return data })
}

func (ed *editor) delete(t *task, old []byte) error {
	want, err := wholeText(t.Hunks, hunk.Delete)
	if err != nil {
		return err
	}
	t.allHunks(Applied)
	switch {
	case sameContent(want, old, ed.opts.Exact):
		t.warnIfCut()
	case len(t.Hunks) == 0 && blob.Matches(t.OldHash, old): // as from git diff -D
	case t.Source.Cut && bytes.HasPrefix(old, bytes.TrimSuffix(want, []byte("\n"))):
		return errCut
	default:
		t.refuse(Differs, "is to be deleted, but has other content")
		t.result.Misfit.Difference = firstDifference(want, old)
	}
	return nil
}

func isEmptyHash(hash string) bool { return blob.Matches(hash, nil) }
