package edit

import (
	"bytes"
	"errors"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/edit/place"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/patch"
)

// What a Doubt is made of.
const (
	confirmed   = -1 // by a hash
	doubtOffset = 1
	doubtBlind  = 2
	doubtFuzz   = 4
)

// leastDigits is the length of the shortest hash that proves anything, and git's own.
const leastDigits = 7

var (
	errCut = errors.New("the patch is truncated: it ends inside the last hunk")
	// The mail or the editor that made all line ends alike took the change with it.
	errLostEnds = errors.New("the patch changes line ends, and its own were converted on the way; fetch it again as a binary file")
)

// text applies the hunks.
func (ed *editor) text() error {
	ed.opts.LostCRs = ed.diff.Source.CRLF
	if isLink(ed.diff) {
		ed.opts = Options{Options: place.Options{Bytewise: true}, Exact: ed.opts.Exact}
	}
	ed.opts.Unstated = ed.diff.Source.Unnumbered
	if ed.diff.Source.CRLF && slices.ContainsFunc(ed.diff.Hunks, replacesWithSame) {
		return errLostEnds
	}
	placed, proven := ed.prove()
	isOld := proven || blob.Matches(ed.diff.OldHash, ed.old)
	if !isOld && isUTF16(ed.old) && !slices.ContainsFunc(ed.diff.Hunks, hasNUL) {
		ed.refuse(Misfit{Cause: Encoding, Text: "is in UTF-16, which a text patch cannot fit"})
		ed.Misfit.Hint = "convert the file to UTF-8, or make a binary patch with mkpatch"
		return nil
	}
	if !proven {
		const searchPerLine = 40
		if err := memory.Check(searchPerLine * int64(lines.Count(ed.old))); err != nil {
			return err
		}
		placed = ed.place(isOld)
	}
	if len(ed.old) > 0 && blob.Matches(ed.diff.OldHash, nil) && placed.Count(place.Present) < len(ed.diff.Hunks) {
		ed.refuse(Misfit{Cause: Differs, Text: "is not empty, and the patch is for an empty file"})
		return nil
	}
	if ed.diff.Source.Cut && showsCut(ed.diff.Hunks[len(ed.diff.Hunks)-1], placed.Hunks[len(ed.diff.Hunks)-1]) {
		return errCut
	}
	ed.record(placed)
	if ed.Outcome == Refused || ed.Outcome == Present {
		ed.warnIfCut()
		return nil
	}
	ed.Splices = placed.Splices
	if !isOld && mixesEncodings(ed.old, ed.Splices) {
		ed.Warnings = append(ed.Warnings, "only one of the file and the added lines is UTF-8, so the result mixes two encodings")
	}
	if proven {
		return nil
	}
	return ed.checkResult(isOld && ed.Outcome == Applied)
}

func isLink(f *patch.File) bool { return f.OldMode == patch.Symlink || f.NewMode == patch.Symlink }

// prove applies the hunks at their stated lines, and reports whether the result has
// the new hash. Such a result is right whatever the old hash says, so most files
// are hashed once and not twice.
func (ed *editor) prove() (place.Result, bool) {
	if ed.diff.OldHash == "" || len(ed.diff.NewHash) < leastDigits {
		return place.Result{}, false
	}
	placed, ok := place.Stated(ed.old, ed.diff.Hunks)
	if !ok {
		return placed, false
	}
	changes := func(s match.Splice) bool { return !bytes.Equal(ed.old[s.Start:s.End], s.Text) }
	if !slices.ContainsFunc(placed.Splices, changes) || !blob.Matches(ed.diff.NewHash, match.Parts(ed.old, placed.Splices)...) {
		return placed, false
	}
	ed.Doubt = confirmed
	return placed, true
}

// place finds the hunks' places. Hashes settle the direction if the hunks agree
// with them; those of a patch that was edited by hand may not.
func (ed *editor) place(isOld bool) place.Result {
	switch {
	case ed.opts.Unstated: // a hash cannot tell which of two like places is meant
	case isOld:
		if placed, ok := place.Stated(ed.old, ed.diff.Hunks); ok {
			ed.Doubt = confirmed
			return placed
		}
	case blob.Matches(ed.diff.NewHash, ed.old):
		if placed, ok := place.StatedPresent(ed.old, ed.diff.Hunks); ok {
			return placed
		}
	}
	ed.opts.Drifted = !isOld && ed.diff.OldHash != ""
	return place.Hunks(ed.old, ed.diff.Hunks, ed.opts.Options)
}

// record sets the outcomes of the diff and of its hunks.
func (ed *editor) record(placed place.Result) {
	ed.Hunks = make([]Hunk, len(placed.Hunks))
	for i, h := range placed.Hunks {
		ed.Hunks[i] = Hunk{Outcome: Refused, Place: h}
		switch h.State {
		case place.Fits:
			ed.Hunks[i].Outcome = Applied
		case place.Present:
			ed.Hunks[i].Outcome = Present
		}
		ed.Doubt += doubt(h)
	}
	fits, present := placed.Count(place.Fits), placed.Count(place.Present)
	if fits+present < len(ed.Hunks) {
		ed.Outcome = Refused
		ed.explain(placed)
	}
	switch {
	case present == len(ed.Hunks):
		ed.Outcome = Present
	case present > 0 && !ed.opts.Partial:
		ed.Outcome, ed.Misfit = Refused, partlyApplied(placed)
	case ed.Outcome == Refused && ed.opts.Partial:
		ed.Outcome = Partial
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

// checkResult compares the result with the new hash, if the file was the
// one that the patch was made from.
func (ed *editor) checkResult(isOld bool) error {
	const wrong = "the result does not have the hash that the patch states, so the patch was edited or cut"
	switch {
	case !isOld || ed.diff.NewHash == "":
		ed.warnIfCut()
	case blob.Matches(ed.diff.NewHash, match.Parts(ed.old, ed.Splices)...):
	case ed.diff.Source.Cut:
		return errCut
	case ed.opts.Exact:
		ed.refuse(Misfit{Cause: WrongHash, Text: wrong})
	default:
		ed.Warnings = append(ed.Warnings, wrong)
	}
	return nil
}

func (ed *editor) warnIfCut() {
	if ed.diff.Source.Cut {
		ed.Warnings = append(ed.Warnings,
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
