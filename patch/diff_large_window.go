package patch

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/gaps"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// A window is some gaps of a large text with the lines around them, which are
// compared as if they were the whole text:
//
//	outer.From    lines for context only
//	inner.From    a margin, gaps and what lies between them, a margin
//	inner.To      lines for context only
//	outer.To
//
// A change may slide to the edge of the inner part and still get its context.
type window struct {
	inner, outer gaps.Gap
	// These tell of what is before the inner part.
	oldLine, newLine int
	heading          string

	old, new []byte // the outer part, once it is loaded
}

// A margin is gaps.MinRun/2 bytes, and this many lines more.
const marginLines = 4

// windows groups the gaps. No line is in two windows.
func (p largePair) windows(found iter.Seq[gaps.Gap], around int) iter.Seq[window] {
	margin := gaps.MinRun / 2
	hasRoom := func(from, to int64) bool {
		return to-from > 2*margin && (-p.old.Line(from+margin)+p.old.Line(to-margin))/2 > marginLines+around
	}
	return func(yield func(window) bool) {
		var w window
		var last *gaps.Point // the end of the last gap
		for gap := range found {
			switch {
			case last == nil:
				p.begin(&w, gap.From, margin, around)
			case hasRoom(last.Old, gap.From.Old):
				if p.complete(&w, *last, margin, around); !yield(w) {
					return
				}
				p.begin(&w, gap.From, margin, around)
			}
			last = &gap.To
		}
		if last != nil {
			p.complete(&w, *last, margin, around)
			yield(w)
		}
	}
}

// begin moves w on to start before a gap, and complete has it end after one. The
// texts are equal there, so the old one will do for finding lines.
func (p largePair) begin(w *window, gap gaps.Point, margin int64, around int) {
	inner := p.old.Back(max(gap.Old-margin, 0), marginLines)
	w.heading = p.heading(inner, w.inner.From.Old, w.heading)
	w.inner.From, w.outer.From = gap.Plus(inner-gap.Old), gap.Plus(p.old.Back(inner, around+1)-gap.Old)
	w.oldLine, w.newLine = p.old.Line(inner), p.new.Line(w.inner.From.New)
}

func (p largePair) complete(w *window, gap gaps.Point, margin int64, around int) {
	inner, _ := p.old.Skip(min(gap.Old+margin, p.old.Size()), marginLines)
	outer, _ := p.old.Skip(inner, around)
	w.inner.To, w.outer.To = gap.Plus(inner-gap.Old), gap.Plus(outer-gap.Old)
}

// heading returns the heading for the line at an offset, given the one at an earlier
// offset. It is empty if none is within 64 KiB.
func (p largePair) heading(at, earlier int64, earlierHeading string) string {
	for floor := at - 64*gaps.MinRun; at > earlier; {
		if at <= floor {
			return ""
		}
		end := at
		if at = p.old.Back(at-1, 1); lines.StartsHeading(p.old.From(at)[0]) {
			line, _ := p.old.Load(nil, at, min(end, at+lines.MaxHeading)) // The reader keeps its error.
			return lines.Heading(line)
		}
	}
	return earlierHeading
}

// hunks compares the two texts of w.
func (w window) hunks(ctx context.Context, around int, opts *Options) ([]hunk.Hunk, error) {
	head, tail := int(w.inner.From.Old-w.outer.From.Old), int(w.outer.To.Old-w.inner.To.Old)
	hunks, err := hunk.Diff(ctx, w.old[head:len(w.old)-tail], w.new[head:len(w.new)-tail], &opts.Hunk)
	if len(hunks) == 0 {
		return nil, err
	}
	for i := range hunks {
		h := &hunks[i]
		h.OldStart, h.NewStart, h.Heading = h.OldStart+w.oldLine, h.NewStart+w.newLine, cmp.Or(h.Heading, w.heading)
	}
	first, last := &hunks[0], &hunks[len(hunks)-1]
	if more := w.old[lines.Back(w.old, head, around-contextLines(first.Runs[0])):head]; len(more) > 0 {
		if first.Runs[0].Op != hunk.Equal {
			first.Runs = slices.Insert(first.Runs, 0, hunk.Run{Op: hunk.Equal})
		}
		first.Runs[0].Text = slices.Concat(more, first.Runs[0].Text)
		first.OldStart, first.NewStart = first.OldStart-lines.Count(more), first.NewStart-lines.Count(more)
	}
	rest := w.old[len(w.old)-tail:]
	if more := rest[:lines.Skip(rest, 0, around-contextLines(last.Runs[len(last.Runs)-1]))]; len(more) > 0 {
		if last.Runs[len(last.Runs)-1].Op != hunk.Equal {
			last.Runs = append(last.Runs, hunk.Run{Op: hunk.Equal})
		}
		end := &last.Runs[len(last.Runs)-1]
		end.Text = slices.Concat(end.Text, more)
	}
	return hunks, nil
}
