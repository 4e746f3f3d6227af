package apply

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/apply/internal/rewrite"
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/patch"
)

// refreshed returns what is to stand in place of each diff of a patch file, given the
// step that it has made: the diff itself, another one, or nil.
func (f shelved) refreshed(ctx context.Context, steps []*step) (diffs []*patch.File, warnings []string, err error) {
	diffs = slices.Clone(f.parsed.Files)
	pending := map[string]bool{} // by label: the patch or commit still changes something
	for _, s := range steps {
		pending[s.label] = pending[s.label] || s.result.Outcome != AlreadyApplied
	}
	miscounted := f.miscounted()
	for i, s := range steps {
		switch {
		case !pending[s.label]:
			if i == 0 || steps[i-1].label != s.label {
				warnings = append(warnings, s.label+": is already applied as a whole, and is left as it is; remove it from the series")
			}
		case s.result.Outcome == AlreadyApplied:
			diffs[i] = nil
			warnings = append(warnings, fmt.Sprintf("%s: the diff of %s is already applied, and is dropped", s.label, s.result.Name))
		case s.result.Outcome == Applied:
			warnings = append(warnings, s.refreshWarnings(diffs[i])...)
			if diffs[i], err = f.refreshedDiff(ctx, s, diffs[i]); err != nil {
				return nil, nil, err
			}
			if miscounted && len(diffs[i].Hunks) > 0 {
				diffs[i] = new(*diffs[i]) // a copy, so that it is written anew, with true counts
			}
		}
	}
	return diffs, warnings, nil
}

// refreshWarnings tells what is dropped of a diff that the step has applied, and what was
// placed with fuzz: the new diff fits exactly, so no later run will tell.
func (s *step) refreshWarnings(diff *patch.File) (warnings []string) {
	warn := func(what, text string) {
		warnings = append(warnings, fmt.Sprintf("%s: %s of %s %s", s.label, what, s.result.Name, text))
	}
	const dropped = "is already applied, and is dropped"
	if len(s.result.Hunks) == 0 && s.needsNoContent() && (len(diff.Hunks) > 0 || diff.Binary != nil) {
		warn("the change to the content", dropped)
	}
	for k, h := range s.result.Hunks {
		if which := fmt.Sprint("hunk ", k+1); h.Outcome == AlreadyApplied {
			warn(which, dropped)
		} else if h.Fuzz > 0 {
			warn(which, fmt.Sprintf("is placed at line %d with fuzz %d; check that it belongs there", h.Line, h.Fuzz))
		}
	}
	return warnings
}

// miscounted reports whether the file can be read only by recounting its hunks.
func (f shelved) miscounted() bool {
	if !f.Parse.Recount {
		return false
	}
	strict := f.Parse
	strict.Recount = false
	p, err := patch.Parse(bytes.NewReader(f.data), &strict)
	return err != nil || !slices.EqualFunc(p.Files, f.parsed.Files, rewrite.Same)
}

// refreshedDiff is refit for a diff as it stands in the file, which may be backwards.
func (f shelved) refreshedDiff(ctx context.Context, s *step, diff *patch.File) (*patch.File, error) {
	if !f.Reverse {
		return s.refit(ctx, diff)
	}
	applied := diff.Reverse()
	fresh, err := s.refit(ctx, applied)
	if err != nil || fresh == applied {
		return diff, err
	}
	return fresh.Reverse(), nil
}

// refit returns a diff that does exactly what the step has done with diff. It changes
// as little as it can: nothing, or the line numbers, or else the hunks.
func (s *step) refit(ctx context.Context, diff *patch.File) (*patch.File, error) {
	fresh := *diff
	switch {
	case s.moved: // the tree has moved the file itself
		fresh.Op, fresh.OldName, fresh.Similarity = patch.Modify, renamedOnOldSide(diff), 0
	case diff.Op == patch.Create && s.hadContent: // only the mode is left to do
		return &patch.File{Format: patch.Git, OldName: diff.NewName, NewName: diff.NewName, OldMode: patch.Regular, NewMode: diff.NewMode}, nil
	case s.Op == patch.Create, len(diff.Hunks) == 0 && (diff.Binary == nil || !s.needsNoContent()):
		return diff, nil
	}
	if s.needsNoContent() {
		fresh.Hunks, fresh.Binary, fresh.OldHash, fresh.NewHash = nil, nil, "", ""
	}
	if len(fresh.Hunks) == 0 {
		if fresh.Binary == nil && fresh.Similarity > 0 {
			fresh.Similarity = 100
		}
		return &fresh, nil
	}
	old, new, err := readBoth(s.before, s.after, new(buffers))
	if err != nil {
		return nil, err
	}
	if diff.Op == patch.Delete {
		new = nil
	}
	if fresh.Op == diff.Op && !diff.Source.Cut && makesExactly(diff.Hunks, old, new) {
		return diff, nil
	}
	fresh.Hunks = renumbered(diff.Hunks, s.result.Hunks)
	if !makesExactly(fresh.Hunks, old, new) || slices.ContainsFunc(fresh.Hunks, lacksLead) {
		made, err := patch.Diff(ctx, "old", "new", old, new, &patch.Options{Text: true, Hunk: hunk.Options{Context: wideContext(diff.Hunks)}})
		if err != nil {
			return nil, err
		}
		fresh.Hunks = nil
		if len(made.Files) > 0 {
			fresh.Hunks = made.Files[0].Hunks
		}
	}
	fresh.OldHash, fresh.NewHash = rehashed(diff.OldHash, old), rehashed(diff.NewHash, new)
	return &fresh, nil
}

// needsNoContent reports whether a step that was applied has changed only a name or a
// mode. In a series, such a step has lost the hunks of its diff.
func (s *step) needsNoContent() bool { return s.hadContent || len(s.Hunks) == 0 && s.Binary == nil }

// renamedOnOldSide returns the new name of a move, with "a/" for "b/" if it has those.
func renamedOnOldSide(move *patch.File) string {
	if name, ok := strings.CutPrefix(move.NewName, "b/"); ok && strings.HasPrefix(move.OldName, "a/") {
		return "a/" + name
	}
	return move.NewName
}

// rehashed returns as many digits of the hash of content as was has.
func rehashed(was string, content []byte) string {
	hash := blob.Hash(content)
	return hash[:min(len(was), len(hash))]
}

// renumbered returns the hunks that were applied, at the lines where they were.
func renumbered(hunks []hunk.Hunk, results []HunkResult) (moved []hunk.Hunk) {
	growth := 0
	for i, h := range hunks {
		if results[i].Outcome == Applied {
			h.OldStart = results[i].Line - 1
			h.NewStart = h.OldStart + growth
			moved, growth = append(moved, h), growth+h.NewLen()-h.OldLen()
		}
	}
	return moved
}

// makesExactly reports whether the hunks turn old into new at their stated lines. To GNU
// patch, one with less context below than above fits only at the end of the file.
func makesExactly(hunks []hunk.Hunk, old, new []byte) bool {
	cut := func(text *[]byte, prefix []byte) (ok bool) {
		*text, ok = bytes.CutPrefix(*text, prefix)
		return ok && (len(*text) == 0 || len(prefix) == 0 || prefix[len(prefix)-1] == '\n')
	}
	line := 0
	for _, h := range hunks {
		at, ok := lines.Seek(old, 0, h.OldStart-line)
		if !ok || !cut(&new, old[:at]) {
			return false
		}
		old, line = old[at:], h.OldStart+h.OldLen()
		for _, r := range h.Runs {
			if r.Op != hunk.Insert && !cut(&old, r.Text) || r.Op != hunk.Delete && !cut(&new, r.Text) {
				return false
			}
		}
		if lead, trail := contextOf(h); trail < lead && len(old) > 0 {
			return false
		}
	}
	return bytes.Equal(old, new)
}

// lacksLead reports whether a hunk looks like one for the start of a file, and is not.
func lacksLead(h hunk.Hunk) bool {
	lead, trail := contextOf(h)
	return lead < trail && h.OldStart > 0
}

func contextOf(h hunk.Hunk) (lead, trail int) {
	if first := h.Runs[0]; first.Op == hunk.Equal {
		lead = first.Len()
	}
	if last := h.Runs[len(h.Runs)-1]; last.Op == hunk.Equal {
		trail = last.Len()
	}
	return lead, trail
}

// wideContext returns the context that all the hunks have, if that is more than usual.
func wideContext(hunks []hunk.Hunk) *int {
	const usual = 3
	least := math.MaxInt
	for _, h := range hunks {
		lead, trail := contextOf(h)
		least = min(least, max(lead, trail))
	}
	if least <= usual {
		return nil
	}
	return &least
}
