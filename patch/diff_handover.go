package patch

import (
	"bytes"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// This file is for hunks that hand lines of one stanza over to another. Among look-alikes, that
// is often the shortest way to write a move:
//
//	-web:
//	+worker:
//	   image: app    <- was web's, and is now worker's
//
// If such a line has been edited since, the edit must not go to the other stanza. So the
// context has to hold all of them.

// reachOfHandOver returns how much context holds the lines that h hands over.
func (t *oldText) reachOfHandOver(h hunk.Hunk) (context int) {
	from, to := changedLines(h)
	at := h.OldStart
	for n, r := range h.Runs {
		if r.Op == hunk.Equal {
			at += r.Len()
			continue
		}
		start := at
		if r.Op == hunk.Delete {
			at += r.Len()
		}
		for i := start; i < at && n+1 < len(h.Runs) && h.Runs[n+1].Op == hunk.Insert; i++ {
			if s, ok := t.passedName(i, h.Runs[n+1].Text); ok {
				context = max(context, from-s.Start, s.End-to)
			}
		}
		if !isFunction(h.Heading) {
			context = max(context, stanza.HandedOver(t.Table, start, at, bytes.Lines(r.Text))-to)
		}
	}
	return min(context, widestContext)
}

// passedName returns the stanza that line i names, if added has another name for it, and the
// patch moves one of the two.
func (t *oldText) passedName(i int, added []byte) (stanza.Stanza, bool) {
	if m := t.marks[i]; m.kind == 0 || m.prev != none || m.next != none {
		return stanza.Stanza{}, false
	}
	for name := range bytes.Lines(added) {
		if stanza.Alike(t.Line(i), name) && (t.moves(t.Line(i)) || t.moves(name)) && !stanza.IsComment(name) {
			return t.named(i)
		}
	}
	return stanza.Stanza{}, false
}

// moves reports whether the hunks both remove and add a line.
func (t *oldText) moves(line []byte) bool {
	if t.changed == nil {
		t.changed = map[changedLine]bool{}
		for _, h := range t.hunks {
			for _, r := range h.Runs {
				if r.Op == hunk.Equal {
					continue
				}
				for line := range bytes.Lines(r.Text) {
					t.changed[changedLine{xxh3.Hash(line), r.Op}] = true
				}
			}
		}
	}
	hash := xxh3.Hash(line)
	return t.changed[changedLine{hash, hunk.Delete}] && t.changed[changedLine{hash, hunk.Insert}]
}

type changedLine struct {
	hash uint64
	op   hunk.Op
}
