package place

import (
	"bytes"
	"slices"
	"sync"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/edit/merge"
)

// An attempt is the search for all hunks of a file, under one fold.
type attempt struct {
	*match.Index
	hunks    []hunk.Hunk
	opts     Options
	headings map[string][]int
	found    []finding
	marked   []merge.Marked // the conflicts of earlier runs
	literal  *match.Index   // for merges, which overlook no spelling
}

func newAttempt(t *match.Text, hunks []hunk.Hunk, f match.Fold, opts Options) *attempt {
	a := &attempt{Index: match.NewIndex(t, f), hunks: hunks, opts: opts, headings: headingLines(t, hunks), found: make([]finding, len(hunks)), marked: merge.Unresolved(t.Data)}
	if a.respellHeadings() {
		hunks, a.headings = a.hunks, headingLines(t, a.hunks)
	}
	searches := make([]search, len(hunks)) // without their hunks, which take much memory
	w, drift, last := search{opts: opts, hi: t.Len(), drifted: opts.Drifted}, 0, -1
	w.moved = sync.OnceValue(a.movedLines)
	w.firm = !opts.Unstated && len(hunks) > 1 && allStated(t.Data, hunks)
	changed := map[string]bool{} // the headings that earlier hunks touch
	for i, h := range hunks {
		w.near = h.OldStart + drift
		s := w
		if heading := bytes.TrimSpace([]byte(h.Heading)); !changed[string(heading)] {
			s.text, s.copies = heading, a.headings[string(heading)]
		}
		if last >= 0 && hunks[last].Heading == h.Heading {
			s.upTo = a.found[last].fit.end
		}
		searches[i], a.found[i] = s, a.find(i, s)
		if f := a.found[i]; f.fit != nil {
			drift, last = f.fit.end-changesEnd(h), i
			w.lo, w.lean, w.drifted = f.fit.end+apart(hunks, i), f.fit.side, w.drifted || f.Offset != 0
			w.made = w.made || f.fit.made
		} else if f.State == Ambiguous {
			w.lo = max(w.lo, f.Places[0]+contextLen(h, 0)+1)
		}
		a.noteChangedHeadings(changed, h)
	}
	// The hunks after one that is in doubt may rule out its rivals, or show its offset.
	next := -1
	for i, s := range slices.Backward(searches) {
		if f := a.found[i]; f.fit == nil && next >= 0 {
			below := a.found[next]
			s.hi, s.lean, s.made = below.fit.blocks[0]-apart(hunks, i), below.fit.side, w.made
			s.near, s.drifted = hunks[i].OldStart+below.Line-hunks[next].OldStart, true
			if again := a.find(i, s); again.fit != nil && (again.Line == f.Line || slices.Contains(f.Places, again.Line)) {
				a.found[i] = again
			}
		}
		if a.found[i].fit != nil {
			next = i
		}
	}
	a.refuseOverlaps()
	return a
}

func (a *attempt) find(i int, s search) finding {
	s.sought = newSought(a.Index, a.hunks[i], a.opts.Unstated)
	if line := merge.Nearest(a.marked, s.sides[oldSide], s.near); line >= 0 {
		return finding{Outcome: Outcome{State: Unresolved, Line: line}}
	}
	return s.find()
}

// noteChangedHeadings marks the headings that h removes or adds. What they say is
// true of one side of the file only.
func (a *attempt) noteChangedHeadings(changed map[string]bool, h hunk.Hunk) {
	for _, op := range []hunk.Op{hunk.Delete, hunk.Insert} {
		for line := range linesOf(h, op) {
			for heading := range asHeadings(line) {
				if _, ok := a.headings[string(heading)]; ok {
					changed[string(heading)] = true
				}
			}
		}
	}
}

// changesEnd returns the line after the last change of h, as it states it.
func changesEnd(h hunk.Hunk) int {
	return h.OldStart + h.OldLen() - contextLen(h, len(h.Runs)-1)
}

func contextLen(h hunk.Hunk, run int) int {
	if len(h.Runs) < 2 || h.Runs[run].Op != hunk.Equal {
		return 0
	}
	return h.Runs[run].Len()
}

// apart returns the number of lines that are expected between the changes of hunk i
// and of the next. Without them, two insertions could share one place.
func apart(hunks []hunk.Hunk, i int) int {
	if i+1 == len(hunks) {
		return 0
	}
	return min(max(hunks[i+1].OldStart+contextLen(hunks[i+1], 0)-changesEnd(hunks[i]), 0), 1)
}

// inFileOrder returns the numbers of the hunks, in the order of their lines.
func (a *attempt) inFileOrder() []int {
	order := make([]int, len(a.found))
	for i := range order {
		order[i] = i
	}
	first := func(i int) int {
		if f := a.found[i].fit; f != nil {
			return f.blocks[0]
		}
		return a.found[i].Line + contextLen(a.hunks[i], 0)
	}
	slices.SortStableFunc(order, func(i, j int) int { return first(i) - first(j) })
	return order
}

// refuseOverlaps refuses a hunk that has found the lines of another.
func (a *attempt) refuseOverlaps() {
	prev := -1
	for _, i := range a.inFileOrder() {
		f := &a.found[i]
		if f.fit == nil {
			continue
		}
		if prev >= 0 && f.fit.blocks[0] < a.found[prev].fit.end+max(apart(a.hunks, prev), btoi(i < prev)) {
			*f = finding{Outcome: Outcome{State: Overlaps, Line: f.Line}}
		} else {
			prev = i
		}
	}
}

// complete reports whether every hunk can be applied, or every one is present, and
// whether lines of the file show it.
func (a *attempt) complete() bool {
	return !slices.ContainsFunc(a.found, func(f finding) bool { return f.fit == nil || f.State != a.found[0].State || f.Blind })
}
