package apply

// This file has the steps whose hunks stay in the patch file (see package stow).

import (
	"bytes"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/stow"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// unstow returns the patches with all their hunks, if the options need those for
// more than editing each file.
func (o *Options) unstow(patches []*patch.Patch) ([]*patch.Patch, error) {
	if o.Record == "" && !o.hasBase() && o.OnMisfit != Reject {
		return patches, nil
	}
	whole := make([]*patch.Patch, len(patches))
	for i, p := range patches {
		var err error
		if whole[i], err = stow.Whole(p); err != nil {
			return nil, err
		}
	}
	return whole, nil
}

// diff returns the step's diff with the lines of its hunks.
func (s *step) diff() (*patch.File, error) {
	if s.stowed == nil || len(s.Hunks) == 0 {
		return s.File, nil
	}
	f := *s.File
	var err error
	f.Hunks, err = fetch(s.stowed, s.turned)
	return &f, err
}

func fetch(d *stow.Diff, turned bool) ([]hunk.Hunk, error) {
	hunks, err := d.Hunks()
	if turned {
		for i, h := range hunks {
			hunks[i] = h.Reverse()
		}
	}
	return hunks, err
}

// stowedEdit returns an edit that makes the splices of diff without keeping the patch's
// text in memory. Most splices insert one run of added lines unchanged: for those it keeps
// the run's number, and reads the run again. It copies the text of any other.
func (s *step) stowedEdit(diff *patch.File, splices []match.Splice) overlay.Edit {
	type cut struct{ start, end, run int }
	runs := map[*byte]int{}
	added := addedRuns(diff.Hunks)
	for i, text := range added {
		runs[&text[0]] = i
	}
	cuts := make([]cut, len(splices))
	var others [][]byte // the text of the splices that have no run, in order
	for i, sp := range splices {
		cuts[i] = cut{sp.Start, sp.End, noText}
		if len(sp.Text) == 0 {
			continue
		}
		run, ok := runs[&sp.Text[0]]
		if !ok || len(added[run]) != len(sp.Text) {
			run, others = len(added)+len(others), append(others, bytes.Clone(sp.Text))
		}
		cuts[i].run = run
	}
	from, turned := s.stowed, s.turned
	return func(dst, old []byte) ([]byte, error) {
		hunks, err := fetch(from, turned)
		if err != nil {
			return nil, err
		}
		texts, splices := append(addedRuns(hunks), others...), make([]match.Splice, len(cuts))
		for i, c := range cuts {
			if splices[i] = (match.Splice{Start: c.start, End: c.end}); c.run != noText {
				splices[i].Text = texts[c.run]
			}
		}
		return match.Append(dst, old, splices), nil
	}
}

const noText = -1

func addedRuns(hunks []hunk.Hunk) (texts [][]byte) {
	for _, h := range hunks {
		for _, r := range h.Runs {
			if r.Op == hunk.Insert && len(r.Text) > 0 {
				texts = append(texts, r.Text)
			}
		}
	}
	return texts
}
