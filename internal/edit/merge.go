package edit

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/edit/merge"
	"github.com/mkpatch/mkpatch/internal/edit/place"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/patch"
)

// A ThreeWay is a diff of text with all three versions of its file: the diff turns
// Base into Theirs, and is to go into Ours.
type ThreeWay struct {
	Diff               *patch.File
	Base, Ours, Theirs []byte
}

// Merge is File by a three-way merge. With markers set, conflicts are written.
func (t ThreeWay) Merge(ctx context.Context, markers bool) (Result, error) {
	if !bytes.Equal(t.Ours, t.Base) && !bytes.Equal(t.Ours, t.Theirs) {
		if m := t.unmergeable(); m != nil {
			return Refuse(t.Diff, *m), nil
		}
	}
	adapted := t.adaptEnds()
	merged, err := hunk.Merge(ctx, t.Base, t.Ours, t.Theirs, merge.Markers())
	if err != nil {
		return Result{}, err
	}
	r := t.outcomes(merged, adapted)
	if r.Outcome != Present && !bytes.Equal(t.Ours, t.Base) {
		if before, err := t.mergedBefore(ctx, r.Outcome == Applied); err != nil || before {
			return Whole(t.Diff, Present), err
		}
	}
	if r.Outcome == Applied && !bytes.Equal(t.Ours, t.Base) {
		if m := t.rivalPlace(r.Hunks); m != nil {
			return Refuse(t.Diff, *m), nil
		}
	}
	if r.Outcome == Refused && markers {
		r.Outcome = Partial
	}
	if r.Outcome != Refused {
		r.Splices = t.splices(merged)
	}
	return r, nil
}

func (t ThreeWay) unmergeable() *Misfit {
	if blob.IsBinary(t.Ours) && !blob.IsBinary(t.Base) {
		return &Misfit{Cause: Encoding, Text: "is text in the base, and binary or UTF-16 here"}
	}
	if left := merge.Unresolved(t.Ours); len(left) > max(len(merge.Unresolved(t.Base)), len(merge.Unresolved(t.Theirs))) {
		return &Misfit{Cause: Differs, Text: fmt.Sprintf("has a conflict marked at line %d; resolve that first", left[0].Line+1)}
	}
	return nil
}

// rivalPlace finds a hunk that was merged into one of two copies of its lines, where a
// run without a base would take the other. Upstream may have copied a function, and the
// diff from the base cannot tell the copy from the original.
func (t ThreeWay) rivalPlace(merged []Hunk) *Misfit {
	const reach = 32 << 10 // bytes above and below
	at, line := 0, 0
	for i, h := range t.Diff.Hunks {
		if merged[i].Outcome != Applied || merged[i].Place.Line < line {
			continue
		}
		at, line = lines.Skip(t.Ours, at, merged[i].Place.Line-line), merged[i].Place.Line
		top := lines.Back(t.Ours, max(at-reach, 0), 1)
		near, p := t.Ours[top:lines.Skip(t.Ours, min(at+reach, len(t.Ours)), 1)], match.NewPattern(h, 0)
		inner := slices.Concat(p.Lines[min(1, p.Lead()) : len(p.Lines)-min(1, p.Trail())]...)
		if len(inner) == 0 || bytes.Count(near, inner) < 2 {
			continue
		}
		h.OldStart = lines.Count(t.Ours[top:at])
		found := place.Hunks(near, []hunk.Hunk{h}, place.Options{Fuzz: 1, MaxOffset: math.MaxInt, Drifted: true}).Hunks[0]
		if found.State == place.Fits && max(found.Offset, -found.Offset) > h.OldLen() {
			rival := line + found.Offset
			text := fmt.Sprintf("hunk %d of %d merges at line %d, but its context points to line %d", i+1, len(merged), line+1, rival+1)
			return &Misfit{Cause: Ambiguous, Text: text, Hint: "look at both; a run without a base takes the second", Places: []int{min(line, rival) + 1, max(line, rival) + 1}}
		}
	}
	return nil
}

// adaptEnds gives the other versions our line ends, if ours has been converted as
// a whole. Every line would conflict otherwise.
func (t *ThreeWay) adaptEnds() bool {
	base := onlyEnding(t.Base)
	if ours := onlyEnding(t.Ours); base != nil && ours != nil && !bytes.Equal(base, ours) && bytes.Equal(base, onlyEnding(t.Theirs)) {
		t.Base, t.Theirs = match.WithEnding(t.Base, ours), match.WithEnding(t.Theirs, ours)
		return true
	}
	return false
}

// onlyEnding returns the line end that all lines of text have, or nil.
func onlyEnding(text []byte) []byte {
	eol := match.Ending(text[:lines.Next(text, 0)])
	if bytes.IndexByte(text, '\r') < 0 {
		return eol
	}
	if dos := bytes.Count(text, match.CRLF); dos > 0 && dos < bytes.Count(text, match.LF) {
		return nil
	}
	return eol
}

// nearerToTheirs reports whether ours differs from theirs in fewer lines than from the base.
func (t ThreeWay) nearerToTheirs(ctx context.Context) (bool, error) {
	var distance [2]int
	err := parallel.Each(ctx, 2, func(i int) error {
		hunks, err := hunk.Diff(ctx, [][]byte{t.Theirs, t.Base}[i], t.Ours, &hunk.Options{Context: new(0)})
		for _, h := range hunks {
			distance[i] += h.OldLen() + h.NewLen()
		}
		return err
	})
	return distance[0] < distance[1], err
}

// mergedBefore reports whether ours is what an earlier run of this merge has made.
// Merging again does not always show that: the diff from the base may now join the
// change with one of ours beside it, and the change then conflicts or goes in twice.
//
// So the change is taken out of ours and merged in again, and that has to give ours.
// If the merge is clean, ours could pass this test and still lack the change, so it
// also has to be more like theirs than like the base.
func (t ThreeWay) mergedBefore(ctx context.Context, clean bool) (bool, error) {
	if clean {
		if nearer, err := t.nearerToTheirs(ctx); !nearer || err != nil {
			return false, err
		}
	}
	undone, err := hunk.Merge(ctx, t.Theirs, t.Ours, t.Base, nil)
	if err != nil {
		return false, err
	}
	for _, past := range [][]byte{undone.Text, t.unpatched()} {
		again, err := hunk.Merge(ctx, t.Base, past, t.Theirs, nil)
		if err != nil || len(again.Conflicts) == 0 && bytes.Equal(again.Text, t.Ours) {
			return err == nil, err
		}
	}
	return false, nil
}

// unpatched returns ours without the change, as far as its hunks can be found. A guess will
// do, since mergedBefore tests it. So a hunk that has lost its context, as in a stanza that
// has moved, is taken out wherever its changed lines stand, if they do so once.
func (t ThreeWay) unpatched() []byte {
	back := t.Diff.Reverse().Hunks
	placed := place.Hunks(t.Ours, back, place.Options{Fuzz: place.DefaultFuzz, MaxOffset: math.MaxInt, Nearest: true})
	text, tries := match.Append(nil, t.Ours, placed.Splices), 8 // each reads the whole text
	for i, h := range placed.Hunks {
		if h.State == place.Fits || tries == 0 {
			continue
		}
		tries--
		if now, was := match.NewPattern(back[i], 0).Changed(); len(now) > 0 && bytes.Count(text, now) == 1 {
			text = bytes.Replace(text, now, was, 1)
		}
	}
	return text
}

// outcomes tells of each hunk what became of the chunks that it has changed.
func (t ThreeWay) outcomes(merged *hunk.Merged, adapted bool) Result {
	r := Whole(t.Diff, Present)
	placed := make([]bool, len(r.Hunks))
	note := func(c hunk.Chunk, outcome Outcome) {
		first, end := t.hunksAt(c.Base)
		for i := first; i < end; i++ {
			h := &r.Hunks[i]
			if stated := t.Diff.Hunks[i].OldStart; !placed[i] {
				line := max(stated+c.Ours.Start-c.Base.Start, 0)
				h.Place, placed[i] = place.Outcome{Line: line, Offset: line - stated, Adapted: adapted}, true
			}
			if outcome == Refused && h.Misfit == nil {
				h.Misfit = t.conflict(i, c)
			}
			if outcome != Present {
				h.Outcome, r.Outcome = outcome, outcome
			}
		}
	}
	for _, c := range merged.Clean {
		if !bytes.Equal(c.Ours.Text, c.Merged.Text) {
			note(c, Applied)
		} else if !bytes.Equal(c.Theirs.Text, c.Base.Text) {
			note(c, Present)
		}
	}
	for _, c := range merged.Conflicts {
		note(c, Refused)
	}
	for i := range r.Hunks {
		if !placed[i] && r.Outcome != Present {
			r.Hunks[i] = Hunk{Place: place.Outcome{Line: t.Diff.Hunks[i].OldStart}} // its change was compared as part of another's
		}
	}
	return r
}

// hunksAt returns the hunks that cover some lines of the base, or else the nearest.
func (t ThreeWay) hunksAt(s hunk.Span) (first, end int) {
	hunks, last := t.Diff.Hunks, s.Start+lines.Count(s.Text)
	end = sort.Search(len(hunks), func(i int) bool { return hunks[i].OldStart > last })
	for first = end; first > 0 && hunks[first-1].OldStart+hunks[first-1].OldLen() >= s.Start; {
		first--
	}
	if first == end {
		first = min(first, len(hunks)-1)
	}
	return first, max(end, first+1)
}

func (t ThreeWay) conflict(i int, c hunk.Chunk) *Misfit {
	text := fmt.Sprintf("hunk %d of %d conflicts with a change in the file", i+1, len(t.Diff.Hunks))
	m := &Misfit{Cause: Differs, Text: text, Line: c.Ours.Start + 1}
	if len(c.Base.Text) > 0 && len(c.Ours.Text) > 0 {
		if m.Difference = FirstDifference(c.Base.Text, c.Ours.Text); m.Difference != nil {
			m.Difference.Line += c.Ours.Start
		}
	}
	return m
}

// splices returns what turns ours into the merged text. They hold on to neither.
func (t ThreeWay) splices(merged *hunk.Merged) (splices []match.Splice) {
	chunks := slices.DeleteFunc(slices.Concat(merged.Clean, merged.Conflicts), func(c hunk.Chunk) bool { return bytes.Equal(c.Ours.Text, c.Merged.Text) })
	slices.SortFunc(chunks, func(a, b hunk.Chunk) int { return cmp.Compare(a.Ours.Start, b.Ours.Start) })
	at, line := 0, 0
	for _, c := range chunks {
		at, line = lines.Skip(t.Ours, at, c.Ours.Start-line), c.Ours.Start
		splices = append(splices, match.Splice{Start: at, End: at + len(c.Ours.Text), Text: bytes.Clone(c.Merged.Text)})
	}
	return splices
}
