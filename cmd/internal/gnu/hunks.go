package gnu

import (
	"fmt"
	"strings"

	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/edit/merge"
)

// applyHunks places the hunks and reports on each. It returns false if it has
// skipped the diff as reversed.
func (j *job) applyHunks() (_ []match.Splice, ok bool) {
	text := newPlacer(j.content, j.looseBlanks)
	if !j.force && !j.merge && !j.turned && len(j.diff.Hunks) > 0 && j.seemsReversed(text) {
		if !j.askReverse(j.reversedFinding()) {
			return nil, false
		}
		j.inexact = true
	}
	for i, h := range j.diff.Hunks {
		if j.cut && i == len(j.diff.Hunks)-1 {
			j.say(quiet, "patch unexpectedly ends in middle of line")
		}
		if j.merge {
			j.mergeHunk(text, i+1, h)
		} else {
			j.applyHunk(text, i+1, h)
		}
	}
	return text.Splices(text.edits, match.LF), true
}

// seemsReversed reports whether the first hunk fits backwards with less fuzz
// than it needs forwards.
func (j *job) seemsReversed(text *placer) bool {
	h := j.diff.Hunks[0]
	_, fuzz, ok := find(text, h, j.fuzz)
	limit := j.fuzz
	if ok {
		limit = fuzz - 1
	}
	_, _, ok = find(text, h.Reverse(), limit)
	return ok
}

// find returns the place that takes the least fuzz, up to limit.
func find(text *placer, h hunk.Hunk, limit int) (start, fuzz int, ok bool) {
	for ; fuzz <= limit && (fuzz == 0 || fuzz <= contextOf(h)); fuzz++ {
		if start, ok = text.Find(h, fuzz); ok {
			return start, fuzz, true
		}
	}
	return 0, 0, false
}

func (j *job) applyHunk(text *placer, number int, h hunk.Hunk) {
	growth := text.growth
	start, fuzz, ok := find(text, h, j.fuzz)
	switch {
	case !ok || start == 0 && oldExtent(j.diff) == absent && len(j.content) > 0:
		why := ""
		if text.EndingsDiffer(h) {
			why = " (different line endings)"
		}
		j.say(normal, "Hunk #%d FAILED at %d%s.", number, h.OldStart+growth+1, why)
	case !text.Apply(h, start, j.ifdef):
		j.say(quiet, "misordered hunks! output would be garbled")
		j.say(normal, "Hunk #%d FAILED at %d.", number, start+growth+1)
	default:
		j.tellSuccess(number, start+growth+1, fuzz, text.offset)
		return
	}
	// The line numbers of a reject are those of the patched file.
	h.OldStart, h.NewStart = max(h.OldStart+growth, 0), max(h.NewStart+growth, 0)
	j.rejected, j.inexact = append(j.rejected, h), true
}

func (j *job) tellSuccess(number, line, fuzz, offset int) {
	from, how := verbose, ""
	if fuzz > 0 {
		how = fmt.Sprintf(" with fuzz %d", fuzz)
	}
	if offset != 0 {
		how += " (offset " + render.Plural(offset, "line") + ")"
	}
	if how != "" {
		from, j.inexact = normal, true
	}
	j.say(from, "Hunk #%d succeeded at %d%s.", number, line, how)
}

var mergeWords = map[merge.State]string{merge.Merged: "merged", merge.Present: "already applied", merge.Conflict: "NOT MERGED"}

func (j *job) mergeHunk(text *placer, number int, h hunk.Hunk) {
	changes, exact := text.Merge(h, j.diff3)
	j.inexact = j.inexact || !exact || text.offset != 0
	var b strings.Builder
	var first merge.State
	for _, m := range changes {
		j.failed = j.failed || m.State == merge.Conflict
		if m.State == merge.Merged && (j.verbosity == quiet || exact && j.verbosity == normal) {
			continue
		}
		switch {
		case b.Len() == 0:
			first = m.State
			fmt.Fprintf(&b, "Hunk #%d %s at ", number, mergeWords[m.State])
		case m.State == first:
			b.WriteString(",")
		default:
			fmt.Fprintf(&b, ", %s at ", mergeWords[m.State])
		}
		fmt.Fprint(&b, m.Line+1)
		if m.Len > 1 {
			fmt.Fprintf(&b, "-%d", m.Line+m.Len)
		}
	}
	if b.Len() > 0 {
		j.say(quiet, "%s.", b.String())
	}
}

// skip rejects every hunk untried.
func (j *job) skip() {
	j.skipped, j.failed, j.rejected = true, true, j.diff.Hunks
	for i, h := range j.rejected {
		j.say(verbose, "Hunk #%d ignored at %d.", i+1, h.OldStart+1)
	}
}
