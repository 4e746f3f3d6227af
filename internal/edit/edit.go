// Package edit works out what the diff of one file makes of that file's content.
// It knows no names, modes or trees: content and a diff go in, and splices and
// outcomes come out as values.
//
//	content, diff -> hashes -> place.Hunks -> Result{Splices, Hunks}
//
// Hashes decide where they can. Otherwise package place finds each hunk, and a
// hunk that does not fit gets a [Misfit] that says why.
package edit

import (
	"bytes"
	"errors"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/edit/place"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/patch"
)

// Options say how far a file may be from the one that the diff was made from.
type Options struct {
	place.Options
	// Exact also refuses a result that contradicts the diff's hash.
	Exact bool
	// Strict takes only content that has one of the diff's hashes.
	Strict bool
	// Partial makes the hunks that fit even if others do not, or are present.
	Partial bool
	// Binary is the room that is left for binary results.
	Binary *Budget
}

// An Outcome is what becomes of a diff or of one hunk.
type Outcome uint8

// The outcomes.
const (
	Applied Outcome = iota
	Present         // the content holds the change already
	Partial         // of a diff only: the splices make some of it
	Refused
)

// A Result is what a diff makes of some content.
type Result struct {
	Outcome Outcome
	Splices []match.Splice
	Hunks   []Hunk
	// Misfit is set if the trouble is with the file as a whole.
	Misfit   *Misfit
	Warnings []string
	// Doubt is higher the less the content confirms that the diff belongs there.
	Doubt int
}

// A Hunk tells of one hunk of the diff.
type Hunk struct {
	Outcome Outcome
	Place   place.Outcome
	Misfit  *Misfit
}

// An editor is File at work.
type editor struct {
	diff *patch.File
	old  []byte
	opts Options
	Result
}

// File returns what diff makes of old, which is empty for a file that is to be
// created. An error means that the diff is damaged, or too large.
func File(old []byte, diff *patch.File, opts Options) (Result, error) {
	ed := &editor{diff: diff, old: old, opts: opts}
	var err error
	switch {
	case opts.Strict && !ed.identified(paged.Bytes(old)):
	case diff.Binary != nil:
		err = ed.binary()
	case diff.Op == patch.Create:
		err = ed.create()
	case diff.Op == patch.Delete:
		err = ed.delete()
	case len(diff.Hunks) > 0:
		err = ed.text()
	default:
		ed.Outcome = Present
	}
	return ed.Result, err
}

// identified reports whether the content is known to be the diff's old or new side,
// and refuses it if not.
func (ed *editor) identified(old paged.Content) bool {
	f := ed.diff
	holds := func(hash string) bool { return len(hash) >= leastDigits && blob.MatchesContent(hash, old) }
	switch {
	case f.Op == patch.Create, f.Op == patch.Delete && len(f.Hunks) > 0: // The diff has all of the content.
	case f.Op == patch.Modify && len(f.Hunks) == 0 && f.Binary == nil: // It changes none.
	case holds(f.OldHash) || holds(f.NewHash):
	case len(f.OldHash) < leastDigits:
		ed.refuse(Misfit{Cause: WrongHash, Text: "the patch has no hash to check it against", Hint: HintNoHashes})
	default:
		ed.refuse(Misfit{Cause: WrongHash, Text: "is neither the file that the patch was made from nor its result"})
	}
	return ed.Misfit == nil
}

// Whole returns a result in which all hunks of diff have one outcome, at their
// stated lines.
func Whole(diff *patch.File, outcome Outcome) Result {
	r := Result{Outcome: outcome, Hunks: make([]Hunk, len(diff.Hunks))}
	for i, h := range diff.Hunks {
		r.Hunks[i] = Hunk{Outcome: outcome, Place: place.Outcome{Line: h.OldStart}}
		if outcome == Present {
			r.Hunks[i].Place.Line = h.NewStart
		}
	}
	return r
}

// Refuse returns the result of a diff that does not fit as a whole.
func Refuse(diff *patch.File, m Misfit) Result {
	r := Whole(diff, Refused)
	r.Misfit = &m
	return r
}

func (ed *editor) refuse(m Misfit) { ed.Result = Refuse(ed.diff, m) }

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

func (ed *editor) create() error {
	data, err := wholeText(ed.diff.Hunks, hunk.Insert)
	if err != nil {
		return err
	}
	if ed.diff.Source.CRLF && !blob.Matches(ed.diff.NewHash, data) {
		if dos := match.WithEnding(data, match.CRLF); blob.Matches(ed.diff.NewHash, dos) {
			data = dos
		}
	}
	ed.Result = Whole(ed.diff, Applied)
	ed.Splices = []match.Splice{{Text: data}}
	return ed.checkResult(true)
}

func (ed *editor) delete() error {
	want, err := wholeText(ed.diff.Hunks, hunk.Delete)
	if err != nil {
		return err
	}
	ed.Result = Whole(ed.diff, Applied)
	switch {
	case Same(want, ed.old, ed.opts.Exact):
		ed.warnIfCut()
	case len(ed.diff.Hunks) == 0 && blob.Matches(ed.diff.OldHash, ed.old): // as from git diff -D
	case ed.diff.Source.Cut && bytes.HasPrefix(ed.old, bytes.TrimSuffix(want, match.LF)):
		return errCut
	default:
		ed.refuse(Misfit{Cause: Differs, Text: "is to be deleted, but has other content", Difference: FirstDifference(want, ed.old)})
	}
	return nil
}

// Same reports whether two texts are equal or, unless exact is set, differ only in
// line ends and a byte-order mark.
func Same(a, b []byte, exact bool) bool {
	if equal := bytes.Equal(a, b); equal || exact {
		return equal
	}
	a, b = bytes.TrimPrefix(a, match.BOM), bytes.TrimPrefix(b, match.BOM)
	for len(a) > 0 && len(b) > 0 {
		x, y := a[:lines.Next(a, 0)], b[:lines.Next(b, 0)]
		xEnd, yEnd := len(match.Ending(x)), len(match.Ending(y))
		if (xEnd == 0) != (yEnd == 0) || !bytes.Equal(x[:len(x)-xEnd], y[:len(y)-yEnd]) {
			return false
		}
		a, b = a[len(x):], b[len(y):]
	}
	return len(a) == len(b)
}
