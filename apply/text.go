package apply

import (
	"bytes"
	"errors"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/edit/place"
)

// What a task's doubt is made of.
const (
	confirmed   = -1 // by a hash
	doubtOffset = 1
	doubtBlind  = 2
	doubtFuzz   = 4
)

var (
	errCut = errors.New("the patch is truncated: it ends inside the last hunk")
	// The mail or the editor that made all line ends alike took the change with it.
	errLostEnds = errors.New("the patch changes line ends, and its own were converted on the way; fetch it again as a binary file")
)

// text applies a task's hunks to buf.old.
func (ed *editor) text(t *task, buf *buffers) error {
	old := buf.old
	if t.Source.CRLF && slices.ContainsFunc(t.Hunks, replacesWithSame) {
		return errLostEnds
	}
	placed, proven := t.prove(buf)
	isOld := proven || blob.Matches(t.OldHash, old)
	if !isOld && isUTF16(old) && !slices.ContainsFunc(t.Hunks, hasNUL) {
		t.refuse(Encoding, "is in UTF-16, which a text patch cannot fit")
		t.result.Misfit.Hint = "convert the file to UTF-8, or make a binary patch with mkpatch"
		return nil
	}
	if !proven {
		placed = ed.place(t, old, isOld)
	}
	if len(old) > 0 && isEmptyHash(t.OldHash) && placed.Count(place.Present) < len(t.Hunks) {
		t.refuse(Differs, "is not empty, and the patch is for an empty file")
		return nil
	}
	if t.Source.Cut && showsCut(t.Hunks[len(t.Hunks)-1], placed.Hunks[len(t.Hunks)-1]) {
		return errCut
	}
	ed.record(t, old, placed)
	if t.result.Outcome == Refused || t.result.Outcome == AlreadyApplied {
		t.warnIfCut()
		return nil
	}
	splices := placed.Splices
	if !isOld && mixesEncodings(old, splices) {
		t.warnings = append(t.warnings, "only one of the file and the added lines is UTF-8, so the result mixes two encodings")
	}
	if len(splices) > 0 {
		t.after = t.before.Edited(old, func(dst, old []byte) []byte { return place.Append(dst, old, splices) })
	}
	if proven {
		return nil
	}
	return ed.checkResult(t, isOld && t.result.Outcome == Applied, func() []byte {
		buf.new = place.Append(buf.new[:0], old, splices)
		return buf.new
	})
}

// prove applies the hunks at their stated lines, and reports whether the result has
// the new hash. Such a result is right whatever the old hash says, so most files
// are hashed once and not twice.
func (t *task) prove(buf *buffers) (place.Result, bool) {
	const leastDigits = 7 // as git abbreviates
	if t.OldHash == "" || len(t.NewHash) < leastDigits {
		return place.Result{}, false
	}
	placed, ok := place.Stated(buf.old, t.Hunks)
	if !ok {
		return placed, false
	}
	buf.new = place.Append(buf.new[:0], buf.old, placed.Splices)
	if bytes.Equal(buf.new, buf.old) || !blob.Matches(t.NewHash, buf.new) {
		return placed, false
	}
	t.doubt = confirmed
	return placed, true
}

// place finds the hunks' places. Hashes settle the direction if the hunks agree
// with them; those of a patch that was edited by hand may not.
func (ed *editor) place(t *task, old []byte, isOld bool) place.Result {
	if isOld {
		if placed, ok := place.Stated(old, t.Hunks); ok {
			t.doubt = confirmed
			return placed
		}
	} else if blob.Matches(t.NewHash, old) {
		if placed, ok := place.Stated(old, t.Reverse().Hunks); ok {
			for i := range placed.Hunks {
				placed.Hunks[i].State = place.Present
			}
			return place.Result{Hunks: placed.Hunks}
		}
	}
	return place.Hunks(old, t.Hunks, ed.placement(t))
}

func (ed *editor) placement(t *task) place.Options {
	if t.isLink() {
		return place.Options{Bytewise: true}
	}
	opts := ed.opts.placement()
	opts.LostCRs = t.Source.CRLF
	return opts
}

// record sets the outcomes of a task and of its hunks.
func (ed *editor) record(t *task, old []byte, placed place.Result) {
	failed := map[Fallback]Outcome{Refuse: Refused, Reject: Rejected, Merge: Conflict}[ed.opts.OnMisfit]
	if t.isLink() {
		failed = Refused
	}
	t.result.Hunks = make([]HunkResult, len(placed.Hunks))
	for i, h := range placed.Hunks {
		r := HunkResult{Outcome: failed, Line: h.Line + 1, Offset: h.Offset, Fuzz: h.Fuzz, Split: h.Split, Adapted: h.Adapted}
		switch h.State {
		case place.Fits:
			r.Outcome = Applied
		case place.Present:
			r.Outcome = AlreadyApplied
		case place.Missing, place.Ambiguous, place.Doubtful, place.Edited, place.Unresolved:
		}
		t.result.Hunks[i] = r
		t.doubt += doubt(h)
	}
	fits, present := placed.Count(place.Fits), placed.Count(place.Present)
	switch {
	case present == len(t.Hunks):
		t.result.Outcome = AlreadyApplied
	case fits+present < len(t.Hunks):
		t.result.Outcome = failed
		ed.explain(t, old, placed)
	}
	if present > 0 && present < len(t.Hunks) && ed.opts.OnMisfit == Refuse {
		t.result.Outcome, t.result.Misfit = Refused, partlyApplied(t.result.Name, placed)
	}
}

func doubt(h place.Outcome) int {
	switch {
	case h.Fuzz > 0:
		return doubtFuzz
	case h.Blind:
		return doubtBlind
	case h.Offset != 0:
		return doubtOffset
	}
	return 0
}

// checkResult compares a task's result with the new hash, if the file was the
// one that the patch was made from.
func (ed *editor) checkResult(t *task, isOld bool, result func() []byte) error {
	const wrong = "the result does not have the hash that the patch states, so the patch was edited or cut"
	switch {
	case !isOld || t.NewHash == "":
		t.warnIfCut()
	case blob.Matches(t.NewHash, result()):
	case t.Source.Cut:
		return errCut
	case ed.opts.Exact:
		t.refuse(WrongHash, wrong)
	default:
		t.warnings = append(t.warnings, wrong)
	}
	return nil
}

func (t *task) warnIfCut() {
	if t.Source.Cut {
		t.warnings = append(t.warnings,
			"the end of the patch was trimmed or cut off, and no hash confirms the result; check the last hunk")
	}
}

// showsCut reports whether the file shows that more is missing from the last
// hunk than an editor would trim: the blank lines that the parser supplied are
// not there, or the hunk ends in the middle of a line.
func showsCut(last hunk.Hunk, out place.Outcome) bool {
	end := last.Runs[len(last.Runs)-1]
	fits := out.State == place.Fits || out.State == place.Present
	if end.Op == hunk.Equal && (len(end.Text) == 1 || bytes.HasSuffix(end.Text, []byte("\n\n"))) {
		return !fits || out.Fuzz > 0
	}
	c := out.Closest
	return c != nil && c.Patch != nil && bytes.HasSuffix(end.Text, c.Patch) &&
		bytes.HasPrefix(c.File, bytes.TrimSuffix(c.Patch, []byte("\n")))
}

// replacesWithSame reports whether a hunk takes lines out and puts them back.
func replacesWithSame(h hunk.Hunk) bool {
	for i, r := range h.Runs {
		if i > 0 && r.Op == hunk.Insert && h.Runs[i-1].Op == hunk.Delete && bytes.Equal(r.Text, h.Runs[i-1].Text) {
			return true
		}
	}
	return false
}
