package edit

import (
	"math"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/binary/delta"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/edit/place"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/patch"
)

// A LargeResult has a recipe in place of splices. It is nil if the content stays.
type LargeResult struct {
	Result
	Recipe *paged.Recipe
}

// Large is [File] for large content, which it does not hold. It settles binary
// changes, exact deletions, and hunks that all stand at their stated lines. For anything
// else it returns nil, and the caller has to load the content and to call File.
//
// Where the diff has hashes, the result is that of File. Hunks without hashes are
// held against the look-alikes near them, and not those in all of the file.
//
// The caller has to ask the reader for errors.
func Large(old *paged.Reader, diff *patch.File, opts Options) (*LargeResult, error) {
	ed := &largeEditor{editor: editor{diff: diff, opts: opts}, content: old}
	var settled bool
	var err error
	switch {
	case old.Size() < paged.Large || old.Size() > math.MaxInt || diff.Op == patch.Create || isLink(diff):
	case opts.Strict && !ed.identified(old.Content()):
		settled = true
	case diff.Binary != nil:
		settled, err = ed.binary()
	case diff.Source.CRLF || diff.Source.Cut || diff.Source.Unnumbered:
	case diff.Op == patch.Delete:
		text, bad := wholeText(diff.Hunks, hunk.Delete)
		ed.Result, settled = Whole(diff, Applied), bad == nil && old.Content().Equal(text)
	case len(diff.Hunks) == 0:
		ed.Outcome, settled = Present, true
	case diff.OldHash == "" && diff.NewHash == "":
		settled = ed.unhashed(Applied) || ed.unhashed(Present)
	default:
		settled = ed.proven() || ed.provenPresent()
	}
	if !settled || err != nil {
		return nil, err
	}
	return &LargeResult{ed.Result, ed.recipe}, nil
}

type largeEditor struct {
	editor
	content *paged.Reader
	recipe  *paged.Recipe
}

func (ed *largeEditor) binary() (settled bool, err error) {
	old, forward := ed.content.Content(), ed.diff.Binary.Forward
	if !ed.binaryFits(old) {
		return true, nil
	}
	recipe := new(paged.Recipe)
	if !forward.Delta {
		recipe.Insert(forward.Data)
	} else if recipe, err = delta.Recipe(old.Size, forward.Data); recipe == nil {
		return false, err
	}
	if err = ed.opts.Binary.spend(forward, old.Size); err == nil {
		err = recipe.Gather(ed.content)
	}
	if err == nil && ed.binaryConfirmed(recipe.Of(old)) {
		ed.recipe = recipe
	}
	return true, err
}

// proven applies the hunks if the result has the new hash.
func (ed *largeEditor) proven() bool {
	f := ed.diff
	if f.OldHash == "" || len(f.NewHash) < leastDigits {
		return false
	}
	splices, ok := ed.stated(f.Hunks, 0, nil)
	changes := func(s match.Splice) bool {
		return s.End-s.Start != len(s.Text) || !ed.content.Holds(int64(s.Start), s.Text)
	}
	if !ok || !slices.ContainsFunc(splices, changes) {
		return false
	}
	recipe := recipeOf(splices, ed.content.Size())
	if !blob.MatchesContent(f.NewHash, recipe.Of(ed.content.Content())) {
		return false
	}
	ed.recipe, ed.Doubt = recipe, confirmed
	ed.recordStated(Applied)
	return true
}

// provenPresent finds the hunks present if the content has the new hash.
func (ed *largeEditor) provenPresent() bool {
	f := ed.diff
	// Content cannot have two hashes of one length.
	if len(f.OldHash) != len(f.NewHash) || f.OldHash == f.NewHash {
		return false
	}
	if _, ok := ed.stated(f.Reverse().Hunks, 0, nil); !ok || !blob.MatchesContent(f.NewHash, ed.content.Content()) {
		return false
	}
	ed.recordStated(Present)
	return true
}

// neighbourhood is how far from a hunk without hashes its look-alikes are sought.
func neighbourhood() int64 { return paged.Large / 32 }

// unhashed settles the hunks if one side of each stands at its stated line, and
// File, given the neighbourhood, comes to that outcome at that line too.
func (ed *largeEditor) unhashed(outcome Outcome) bool {
	hunks := ed.diff.Hunks
	if outcome == Present {
		hunks = ed.diff.Reverse().Hunks
	}
	var warnings []string
	doubt := 0
	splices, ok := ed.stated(hunks, neighbourhood(), func(text []byte, near []hunk.Hunk) bool {
		part := &patch.File{Hunks: near}
		if outcome == Present {
			part = part.Reverse()
		}
		r, err := File(text, part, ed.opts)
		for i, h := range r.Hunks {
			if at := h.Place; at.Line != near[i].OldStart || at.Fuzz > 0 || at.Split || at.Adapted {
				return false
			}
		}
		warnings, doubt = append(warnings, r.Warnings...), doubt+r.Doubt
		return err == nil && r.Outcome == outcome
	})
	if !ok {
		return false
	}
	if outcome == Applied {
		ed.recipe = recipeOf(splices, ed.content.Size())
	}
	ed.recordStated(outcome)
	ed.Warnings, ed.Doubt = slices.Compact(warnings), doubt
	return true
}

// recordStated gives all hunks one outcome, at their stated lines.
func (ed *largeEditor) recordStated(outcome Outcome) {
	placed := place.Result{Hunks: make([]place.Outcome, len(ed.diff.Hunks))}
	for i, h := range ed.diff.Hunks {
		placed.Hunks[i] = place.Outcome{State: place.Fits, Line: h.OldStart}
		if outcome == Present {
			placed.Hunks[i] = place.Outcome{State: place.Present, Line: h.NewStart}
		}
	}
	ed.record(placed)
}

func recipeOf(splices []match.Splice, size int64) *paged.Recipe {
	var r paged.Recipe
	at := int64(0)
	for _, s := range splices {
		r.Copy(at, int64(s.Start))
		r.Insert(s.Text)
		at = int64(s.End)
	}
	r.Copy(at, size)
	return &r
}
