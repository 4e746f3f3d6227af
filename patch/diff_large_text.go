package patch

import (
	"cmp"
	"context"
	"iter"
	"runtime"
	"slices"
	"sync"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/gaps"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
)

// hunks returns the hunks of two large texts. It loads each window right after its
// gaps are found, while its pages are at hand, and has other goroutines compare them.
func (p largePair) hunks(ctx context.Context, opts *Options) ([]hunk.Hunk, error) {
	found := gaps.All(p.old, p.new)
	if o := opts.Hunk; o.Minimal || o.IgnoreAllSpace || o.IgnoreSpaceChange || o.StripTrailingCR {
		// These may do better than to keep the stretches between the gaps.
		if all := slices.Collect(found); len(all) > 0 {
			found = slices.Values([]gaps.Gap{{From: all[0].From, To: all[len(all)-1].To}})
		}
	}
	around := usualContext
	if opts.Hunk.Context != nil {
		around = int(min(int64(max(*opts.Hunk.Context, 0)), p.old.Size()))
	}
	// There is a buffer for each batch that may be at work.
	spare := make(chan []byte, runtime.GOMAXPROCS(0)+1)
	for range cap(spare) {
		spare <- nil
	}
	var all []*batch
	var workers sync.WaitGroup
	var err error
	for b := range batches(p.windows(found, around)) {
		if err = b.load(p, <-spare); err != nil {
			break
		}
		all = append(all, b)
		workers.Go(func() { spare <- b.compare(ctx, around, opts) })
	}
	workers.Wait()
	parts := make([][]hunk.Hunk, len(all))
	for i, b := range all {
		parts[i], err = b.hunks, cmp.Or(err, b.err)
	}
	return slices.Concat(parts...), err
}

// A batch is windows that are worth a goroutine together.
type batch struct {
	windows []window
	size    int64  // of their texts
	buf     []byte // holds those
	hunks   []hunk.Hunk
	err     error
}

// batches ends a batch before the pages of its first window are out of reach.
func batches(windows iter.Seq[window]) iter.Seq[*batch] {
	return func(yield func(*batch) bool) {
		b := new(batch)
		for w := range windows {
			b.windows = append(b.windows, w)
			b.size += w.outer.To.Old - w.outer.From.Old + w.outer.To.New - w.outer.From.New
			if start := b.windows[0].outer.From; max(w.outer.To.Old-start.Old, w.outer.To.New-start.New) >= 4*paged.PageSize {
				if !yield(b) {
					return
				}
				b = new(batch)
			}
		}
		yield(b)
	}
}

func (b *batch) load(p largePair, buf []byte) (err error) {
	if b.buf, err = memory.Resize(buf, b.size); err != nil {
		return err
	}
	free := b.buf
	for i := range b.windows {
		w := &b.windows[i]
		from, to := w.outer.From, w.outer.To
		oldRoom, newRoom := free, free[to.Old-from.Old:]
		free = newRoom[to.New-from.New:]
		var oldErr error
		var both sync.WaitGroup
		loadOld := func() { w.old, oldErr = p.old.Load(oldRoom, from.Old, to.Old) }
		if to.Old-from.Old > 4*paged.PageSize { // It is worth a second core.
			both.Go(loadOld)
		} else {
			loadOld()
		}
		w.new, err = p.new.Load(newRoom, from.New, to.New)
		if both.Wait(); oldErr != nil || err != nil {
			return cmp.Or(oldErr, err)
		}
	}
	return nil
}

// compare fills in the hunks. It returns the buffer, unless they are so much of it
// that they keep it.
func (b *batch) compare(ctx context.Context, around int, opts *Options) (spare []byte) {
	for _, w := range b.windows {
		hunks, err := w.hunks(ctx, around, opts)
		b.hunks, b.err = append(b.hunks, hunks...), cmp.Or(b.err, err)
	}
	if f := (File{Hunks: b.hunks}); f.heldSize() < cap(b.buf)/2 {
		if b.err = cmp.Or(b.err, memory.Check(int64(f.heldSize()))); b.err == nil {
			f.detach()
		}
		spare = b.buf
	}
	b.windows, b.buf = nil, nil
	return spare
}
