package patch

import (
	"context"
	"slices"
	"sync"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/gaps"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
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
	inner, outer     gaps.Gap
	oldLine, newLine int // the lines before the inner part
}

// A window has a margin of this many bytes and lines more at each end, if there is
// room. Once it is full it is ended at the next chance, with a shorter margin.
func windowMargin() int64 { return 64 * gaps.MinRun }
func windowFull() int64   { return 64 * windowMargin() }

const marginLines = 4

// hunks returns the hunks of two texts that differ only within the gaps.
func (p largePair) hunks(ctx context.Context, found []gaps.Gap, opts *Options) (all []hunk.Hunk, err error) {
	if o := opts.Hunk; o.Minimal || o.IgnoreAllSpace || o.IgnoreSpaceChange || o.StripTrailingCR {
		// These may do better than to keep the stretches between the gaps.
		found = []gaps.Gap{{From: found[0].From, To: found[len(found)-1].To}}
	}
	around := usualContext
	if opts.Hunk.Context != nil {
		around = int(min(int64(max(*opts.Hunk.Context, 0)), p.old.Size()))
	}
	windows := p.windows(found, around)
	var buffers sync.Pool
	compare := func(ctx context.Context, i int) (hunks []hunk.Hunk, _ int, err error) {
		w := windows[i]
		texts, ok := buffers.Get().(*[2][]byte)
		if !ok {
			texts = new([2][]byte)
		}
		if texts[0], err = p.old.Load(texts[0], w.outer.From.Old, w.outer.To.Old); err != nil {
			return nil, 0, err
		}
		if texts[1], err = p.new.Load(texts[1], w.outer.From.New, w.outer.To.New); err != nil {
			return nil, 0, err
		}
		hunks, err = w.hunks(ctx, texts[0], texts[1], around, opts)
		// Hunks that are much of the texts keep them, and others get a copy.
		if part := (File{Hunks: hunks}); part.heldSize() < (len(texts[0])+len(texts[1]))/2 {
			part.detach()
			buffers.Put(texts)
		}
		return hunks, 0, err
	}
	err = parallel.Ordered(ctx, len(windows), compare, func(_ int, hunks []hunk.Hunk) error {
		all = append(all, hunks...)
		return nil
	})
	return all, err
}

// windows groups the gaps. No line is in two windows.
func (p largePair) windows(found []gaps.Gap, around int) (all []window) {
	var w window
	w.start(p, found[0].From, min(windowMargin(), found[0].From.Old), around)
	for i := 1; i < len(found); i++ {
		from, to := found[i-1].To, found[i].From // an equal stretch
		margin := min(windowMargin(), (to.Old-from.Old)/4)
		if margin < windowMargin() && from.Old-w.outer.From.Old < windowFull() ||
			(p.old.Line(to.Old-margin)-p.old.Line(from.Old+margin))/2 <= marginLines+around {
			continue
		}
		w.end(p.old, from, margin, around)
		all = append(all, w)
		w.start(p, to, margin, around)
	}
	last := found[len(found)-1].To
	w.end(p.old, last, min(windowMargin(), p.old.Size()-last.Old), around)
	return append(all, w)
}

// start has w start before its first gap, and end has it end after its last. The
// texts are equal there, so the old one will do for finding lines.
func (w *window) start(p largePair, gap gaps.Point, margin int64, around int) {
	old := p.old
	inner := old.Back(gap.Old-margin, marginLines)
	w.inner.From, w.outer.From = gap.Plus(inner-gap.Old), gap.Plus(old.Back(inner, around+1)-gap.Old)
	w.oldLine, w.newLine = old.Line(inner), p.new.Line(w.inner.From.New)
}

func (w *window) end(old *paged.Reader, gap gaps.Point, margin int64, around int) {
	inner, _ := old.Skip(gap.Old+margin, marginLines)
	outer, _ := old.Skip(inner, around)
	w.inner.To, w.outer.To = gap.Plus(inner-gap.Old), gap.Plus(outer-gap.Old)
}

// hunks compares the two texts of the outer part of w.
func (w window) hunks(ctx context.Context, old, new []byte, around int, opts *Options) ([]hunk.Hunk, error) {
	head, tail := int(w.inner.From.Old-w.outer.From.Old), int(w.outer.To.Old-w.inner.To.Old)
	hunks, err := hunk.Diff(ctx, old[head:len(old)-tail], new[head:len(new)-tail], &opts.Hunk)
	if len(hunks) == 0 {
		return nil, err
	}
	for i := range hunks {
		hunks[i].OldStart, hunks[i].NewStart = hunks[i].OldStart+w.oldLine, hunks[i].NewStart+w.newLine
	}
	first, last := &hunks[0], &hunks[len(hunks)-1]
	if more := old[lines.Back(old, head, around-contextLines(first.Runs[0])):head]; len(more) > 0 {
		if first.Runs[0].Op != hunk.Equal {
			first.Runs = slices.Insert(first.Runs, 0, hunk.Run{Op: hunk.Equal})
		}
		first.Runs[0].Text = slices.Concat(more, first.Runs[0].Text)
		first.OldStart, first.NewStart = first.OldStart-lines.Count(more), first.NewStart-lines.Count(more)
	}
	rest := old[len(old)-tail:]
	if more := rest[:lines.Skip(rest, 0, around-contextLines(last.Runs[len(last.Runs)-1]))]; len(more) > 0 {
		if last.Runs[len(last.Runs)-1].Op != hunk.Equal {
			last.Runs = append(last.Runs, hunk.Run{Op: hunk.Equal})
		}
		end := &last.Runs[len(last.Runs)-1]
		end.Text = slices.Concat(end.Text, more)
	}
	return hunks, nil
}
