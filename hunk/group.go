package hunk

import (
	"iter"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
)

// A change is a block of each text. The two face each other, and one may be
// empty.
type change struct{ removed, added block }

// changes pairs the blocks of old with those of the new text.
func changes(old []byte, removed, added []block) iter.Seq[change] {
	return func(yield func(change) bool) {
		var prev block
		for len(removed) > 0 || len(added) > 0 {
			var c change
			if len(added) > 0 && (len(removed) == 0 || added[0].kept <= removed[0].kept) {
				c.added, added = added[0], added[1:]
			}
			if len(removed) > 0 && (c.added.lines == 0 || removed[0].kept == c.added.kept) {
				c.removed, removed = removed[0], removed[1:]
			} else {
				at := lines.Skip(old, prev.end, c.added.kept-prev.kept)
				c.removed = block{start: at, end: at, kept: c.added.kept}
			}
			if prev = c.removed; !yield(c) {
				return
			}
		}
	}
}

// group turns blocks into hunks with some lines around each. As in diff -u,
// changes share a hunk when their context would touch or overlap.
func group(old, new []byte, removed, added []block, around int) []Hunk {
	// Counting first spares long lists from being copied as they grow.
	hunks, runs := countGroups(removed, added, around)
	b := builder{
		old: old, new: new, around: around, headings: headingFinder{text: old},
		hunks: hugepage.Slice[Hunk](hunks)[:0], runs: hugepage.Slice[Run](runs)[:0],
	}
	for c := range changes(old, removed, added) {
		b.addChange(c)
	}
	b.endHunk()
	return b.hunks
}

// near reports whether changes that are gap lines apart share a hunk.
func near(gap, around int) bool { return gap-around <= around }

// countGroups returns the number of hunks, and a bound on that of their runs.
func countGroups(removed, added []block, around int) (hunks, runs int) {
	for prev := -1; len(removed) > 0 || len(added) > 0; runs++ {
		side := &removed
		if len(removed) == 0 || len(added) > 0 && added[0].kept < removed[0].kept {
			side = &added
		}
		kept := (*side)[0].kept
		if prev < 0 || !near(kept-prev, around) {
			hunks++
		}
		if kept != prev {
			runs++
		}
		prev, *side = kept, (*side)[1:]
	}
	return hunks, runs + hunks
}

// A builder collects changes into hunks.
type builder struct {
	old, new []byte
	around   int
	headings headingFinder

	hunks []Hunk
	// runs holds those of the last hunk, and has room for all that follow.
	runs []Run
	// last is the old side of the last change.
	last block
	// removed and added count the lines of all changes so far.
	removed, added int
}

func (b *builder) addChange(c change) {
	if len(b.hunks) > 0 && near(c.removed.kept-b.last.kept, b.around) {
		b.addRun(Equal, b.old[b.last.end:c.removed.start])
	} else {
		b.endHunk()
		b.startHunk(c.removed)
	}
	b.addRun(Delete, b.old[c.removed.start:c.removed.end])
	b.addRun(Insert, b.new[c.added.start:c.added.end])
	b.last, b.removed, b.added = c.removed, b.removed+c.removed.lines, b.added+c.added.lines
}

func (b *builder) startHunk(first block) {
	lead := min(b.around, first.kept)
	start := lines.Back(b.old, first.start, lead)
	b.hunks = append(b.hunks, Hunk{
		OldStart: first.kept - lead + b.removed,
		NewStart: first.kept - lead + b.added,
		Heading:  b.headings.before(start),
	})
	b.addRun(Equal, b.old[start:first.start])
}

func (b *builder) endHunk() {
	if len(b.hunks) == 0 {
		return
	}
	b.addRun(Equal, b.old[b.last.end:lines.Skip(b.old, b.last.end, b.around)])
	n := len(b.runs)
	b.hunks[len(b.hunks)-1].Runs, b.runs = b.runs[:n:n], b.runs[n:]
}

// addRun caps the run's text, so that appending to it cannot harm the input.
func (b *builder) addRun(op Op, text []byte) {
	if n := len(text); n > 0 {
		b.runs = append(b.runs, Run{Op: op, Text: text[:n:n]})
	}
}
