package hunk

import (
	"context"

	"github.com/mkpatch/mkpatch/internal/engine/lcs"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
)

// A block is a stretch of changed lines in one text. A block of the old text
// and one of the new face each other if their kept is the same.
type block struct {
	start, end int // offsets in the text
	lines      int
	kept       int // the number of unchanged lines before it
}

// A region is old[oldStart:oldEnd] and new[newStart:newEnd], in whole lines.
type region struct{ oldStart, oldEnd, newStart, newEnd int }

// An edit is the result of comparing a region. Its blocks count kept lines from
// the region's start.
type edit struct {
	removed, added []block
	lcs.Outcome
}

// A comparison is two texts whose lines are equal if their bytes are.
type comparison struct {
	old, new []byte
	minimal  bool
}

func (c comparison) text(r region) (old, new []byte) {
	return c.old[r.oldStart:r.oldEnd], c.new[r.newStart:r.newEnd]
}

// trim returns r without the lines that both sides start or end with.
func (c comparison) trim(r region) region {
	head := lines.SharedHead(c.text(r))
	r.oldStart, r.newStart = r.oldStart+head, r.newStart+head
	tail := lines.SharedTail(c.text(r))
	r.oldEnd, r.newEnd = r.oldEnd-tail, r.newEnd-tail
	return r
}

// blocks returns the changed lines of each text.
func (c comparison) blocks(ctx context.Context) (removed, added []block, err error) {
	parts, err := c.split(ctx)
	if err != nil {
		return nil, nil, err
	}
	edits, err := c.compareAll(ctx, parts)
	if err != nil {
		return nil, nil, err
	}
	if err := c.reconsider(ctx, parts, edits); err != nil {
		return nil, nil, err
	}
	count := int64(0)
	for _, e := range edits {
		count += int64(len(e.removed) + len(e.added))
	}
	const perBlock = 128 // from here to the finished hunks
	if err := memory.Check(perBlock * count); err != nil {
		return nil, nil, err
	}
	removed, added = concat(edits)
	return removed, added, nil
}

// reconsider compares as one the parts that a doubtful cut lies between, and
// takes that result where it is better.
func (c comparison) reconsider(ctx context.Context, parts []region, edits []edit) error {
	outcomes := make([]lcs.Outcome, len(edits))
	for i, e := range edits {
		outcomes[i] = e.Outcome
	}
	doubts := lcs.Doubts(outcomes)
	joined := make([]region, len(doubts))
	for i, d := range doubts {
		first, last := parts[d.From], parts[d.To-1]
		joined[i] = region{first.oldStart, last.oldEnd, first.newStart, last.newEnd}
	}
	again, err := c.compareAll(ctx, joined)
	if err != nil {
		return err
	}
	for i, d := range doubts {
		kept := 0
		for _, e := range edits[d.From:d.To] {
			kept += e.Kept
		}
		if again[i].Kept > kept {
			clear(edits[d.From:d.To])
			edits[d.From] = again[i]
		}
	}
	return nil
}

func (c comparison) compareAll(ctx context.Context, parts []region) ([]edit, error) {
	edits := make([]edit, len(parts))
	return edits, parallel.Each(ctx, len(parts), func(i int) (err error) {
		edits[i], err = c.compare(ctx, parts[i])
		return err
	})
}

// compare interns the lines of r, but for its shared ends, and compares them.
func (c comparison) compare(ctx context.Context, r region) (edit, error) {
	core := c.trim(r)
	var e edit
	e.Lead = lines.Count(c.old[r.oldStart:core.oldStart])
	e.Kept = e.Lead + lines.Count(c.old[core.oldEnd:r.oldEnd])
	old, new := c.text(core)
	// One line against another has nothing to share, and may be long to hash.
	if len(old) == 0 || len(new) == 0 || isOneLine(old) && isOneLine(new) {
		e.Deleted, e.Inserted = lines.Count(old), lines.Count(new)
		e.removed = appendBlock(nil, block{core.oldStart, core.oldEnd, e.Deleted, e.Lead})
		e.added = appendBlock(nil, block{core.newStart, core.newEnd, e.Inserted, e.Lead})
		return e, nil
	}

	in, _ := interners.Get().(*interner)
	defer in.release()
	if err := in.load(ctx, old, new); err != nil {
		return edit{}, err
	}
	a, b, symbols := in.sides()
	changes, err := lcs.Diff(ctx, a, b, symbols, c.minimal)
	if err != nil {
		return edit{}, err
	}
	e.removed, e.added = roomFor(len(changes)), roomFor(len(changes))
	for _, ch := range changes {
		kept := e.Lead + ch.A0 - e.Deleted
		e.removed = appendBlock(e.removed,
			block{core.oldStart + in.oldStart(ch.A0), core.oldStart + in.oldStart(ch.A1), ch.A1 - ch.A0, kept})
		e.added = appendBlock(e.added,
			block{core.newStart + in.newStart(ch.B0), core.newStart + in.newStart(ch.B1), ch.B1 - ch.B0, kept})
		e.Deleted, e.Inserted = e.Deleted+ch.A1-ch.A0, e.Inserted+ch.B1-ch.B0
	}
	e.Kept += len(a) - e.Deleted
	return e, nil
}

func isOneLine(text []byte) bool { return lines.Next(text, 0) == len(text) }

func roomFor(blocks int) []block { return hugepage.Slice[block](blocks)[:0] }

// appendBlock appends b, unless it is empty or continues the last block.
func appendBlock(blocks []block, b block) []block {
	switch last := len(blocks) - 1; {
	case b.lines == 0:
	case last >= 0 && blocks[last].end == b.start:
		blocks[last].end, blocks[last].lines = b.end, blocks[last].lines+b.lines
	default:
		blocks = append(blocks, b)
	}
	return blocks
}

// concat joins the edits of consecutive regions.
func concat(edits []edit) (removed, added []block) {
	if len(edits) == 1 {
		return edits[0].removed, edits[0].added
	}
	n, m := 0, 0
	for _, e := range edits {
		n, m = n+len(e.removed), m+len(e.added)
	}
	removed, added = roomFor(n), roomFor(m)
	kept := 0
	for _, e := range edits {
		for _, b := range e.removed {
			b.kept += kept
			removed = appendBlock(removed, b)
		}
		for _, b := range e.added {
			b.kept += kept
			added = appendBlock(added, b)
		}
		kept += e.Kept
	}
	return removed, added
}
