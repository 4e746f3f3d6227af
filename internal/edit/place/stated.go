package place

import (
	"bytes"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// Stated applies hunks that fit byte for byte at the lines that they state, with
// no index and no search. It does not ask whether they are present already.
func Stated(data []byte, hunks []hunk.Hunk) (Result, bool) {
	return walk(data, hunks, false)
}

// walk is Stated. If wary, it gives up wherever a search could come to another
// result, which makes it the fast path of Hunks.
func walk(data []byte, hunks []hunk.Hunk, wary bool) (Result, bool) {
	res := Result{Hunks: make([]Outcome, len(hunks))}
	line, at := 0, 0
	for i, h := range hunks {
		var found bool
		if at, found = lines.Seek(data, at, h.OldStart-line); !found {
			return Result{}, false
		}
		if wary && seemsPresent(data[at:], h) {
			return Result{}, false
		}
		for _, r := range h.Runs {
			end := at
			if r.Op != hunk.Insert {
				end += len(r.Text)
				if !bytes.HasPrefix(data[at:], r.Text) || match.Open(r.Text) && end != len(data) {
					return Result{}, false
				}
			}
			res.splice(r, at, end)
			at = end
		}
		if _, short := match.Shortfall(h); wary && short > 0 && at != len(data) {
			return Result{}, false
		}
		res.Hunks[i] = Outcome{State: Fits, Line: h.OldStart}
		line = h.OldStart + h.OldLen()
	}
	return res, linesStayApart(data, res.Splices)
}

// splice records what a run does to the bytes from start to end.
func (r *Result) splice(run hunk.Run, start, end int) {
	if run.Op == hunk.Equal {
		return
	}
	if n := len(r.Splices); n == 0 || r.Splices[n-1].End != start {
		r.Splices = append(r.Splices, match.Splice{Start: start})
	}
	s := &r.Splices[len(r.Splices)-1]
	if s.End = end; run.Op == hunk.Insert {
		s.Text = match.Join(s.Text, run.Text)
	}
}

// seemsPresent reports whether a hunk's new side may stand at the start of data
// as well: it has no old side, or the first lines that it adds are there.
func seemsPresent(data []byte, h hunk.Hunk) bool {
	hasOld := false
	for _, r := range h.Runs {
		switch r.Op {
		case hunk.Insert:
			return !hasOld || bytes.HasPrefix(data, r.Text)
		case hunk.Equal:
			data = data[min(len(r.Text), len(data)):]
		case hunk.Delete:
		}
		hasOld = true
	}
	return false
}

// linesStayApart reports whether no splice runs two lines together.
func linesStayApart(data []byte, splices []match.Splice) bool {
	for _, s := range splices {
		if match.Open(data[:s.Start]) || match.Open(s.Text) && s.End != len(data) {
			return false
		}
	}
	return true
}
