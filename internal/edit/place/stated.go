package place

import (
	"bytes"
	"slices"
	"sync"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// Stated applies hunks that fit byte for byte at the lines that they state, with
// no index and no search. It does not ask whether they are present already.
func Stated(data []byte, hunks []hunk.Hunk) (Result, bool) { return walk(data, hunks, nil) }

// StatedPresent is Stated for hunks whose new sides are at their stated lines.
func StatedPresent(data []byte, hunks []hunk.Hunk) (Result, bool) { return walkBack(data, hunks, nil) }

// allStated reports whether all hunks are at their stated lines, on the same side.
func allStated(data []byte, hunks []hunk.Hunk) bool {
	_, ok := Stated(data, hunks)
	if !ok {
		_, ok = StatedPresent(data, hunks)
	}
	return ok
}

// asStated settles hunks without a search if nothing speaks against their stated
// lines: all stand there on the same side, and under their headings.
func asStated(data []byte, hunks []hunk.Hunk) (Result, bool) {
	tied := func(_ int, h hunk.Hunk, _, end int) bool {
		_, short := match.Shortfall(h)
		return short == 0 || end == len(data)
	}
	// plain also wants each hunk under its heading, and no sign of its other side.
	plain := func(sign func(h hunk.Hunk, at int) bool) check {
		floor := 0
		return func(i int, h hunk.Hunk, at, end int) bool {
			ok := tied(i, h, at, end) && !sign(h, at) && underHeading(data[floor:at], h, i > 0 && hunks[i-1].Heading == h.Heading)
			floor = at
			return ok
		}
	}
	// Lines without context take the file's line ends, which only the search knows.
	hasCR := sync.OnceValue(func() bool { return bytes.Contains(data, match.CR) })
	adapts := func(h hunk.Hunk) bool {
		return h.OldLen() == 0 && (hasCR() || len(h.Runs) > 0 && bytes.Contains(h.Runs[0].Text, match.CR))
	}
	added := func(h hunk.Hunk, at int) bool { return addedThere(data, at, h) != nil || adapts(h) }
	if res, ok := walk(data, hunks, plain(added)); ok {
		return res, true
	}
	_, fits := walk(data, hunks, tied)
	_, present := walkBack(data, hunks, tied)
	switch {
	case fits && !present:
		// Where lines repeat, added ones stand there by chance. One that stands nowhere else is no chance.
		counted := 0
		return walk(data, hunks, plain(func(h hunk.Hunk, at int) bool {
			for line := range bytes.Lines(addedThere(data, at, h)) {
				if counted++; counted <= maxGap && bytes.Count(data, match.Join(match.LF, line))+btoi(bytes.HasPrefix(data, line)) == 1 {
					return true
				}
			}
			return adapts(h)
		}))
	case !fits && (len(data) == 0 || slices.ContainsFunc(hunks, func(h hunk.Hunk) bool { return h.NewLen() > 0 })):
		// Deletions without context leave nothing that could show them, but other hunks can.
		moved := movedStanza(data)
		return walkBack(data, hunks, plain(func(h hunk.Hunk, at int) bool {
			return h.OldLen() > 0 && addedThere(data, at, h) != nil || slices.ContainsFunc(h.Runs, moved)
		}))
	}
	return Result{}, false
}

// movedStanza returns a test for the runs of reversed hunks: whether one may be a stanza that
// the patch removes and data still has. Each look reads all of data, so only the first few runs
// get one, and only their first few lines.
func movedStanza(data []byte) func(hunk.Run) bool {
	sought := 0
	return func(r hunk.Run) bool {
		if r.Op != hunk.Insert || r.Len() < 2 {
			return false
		}
		if sought++; sought > maxGap {
			return false
		}
		for line := range bytes.Lines(r.Text[:lines.Skip(r.Text, 0, maxMisses)]) {
			if stanza.Wordy(line) && bytes.Count(data, bytes.TrimSpace(line)) == 1 {
				return true
			}
		}
		return bytes.Contains(data, bytes.TrimSpace(r.Text))
	}
}

// underHeading reports whether a hunk is plainly under its heading. above is the
// text between it and the start of the hunk before, which may share the heading.
func underHeading(above []byte, h hunk.Hunk, shared bool) bool {
	heading := bytes.TrimSpace([]byte(h.Heading))
	if len(heading) == 0 {
		return true
	}
	for _, r := range h.Runs {
		for line := range bytes.Lines(r.Text) {
			if r.Op == hunk.Equal && bytes.Equal(bytes.TrimSpace(line), heading) {
				return true
			}
		}
	}
	function := len(stanza.Function(heading)) > 0
	for end := len(above); end > 0; {
		at := lines.Prev(above, end)
		if line := bytes.TrimSpace(above[at:end]); isHeading(line, heading) {
			return true
		} else if stanza.Alike(heading, line) || function && stanza.StartsName(above[at]) && stanza.Ends(above[at:end], 0) {
			return false
		}
		end = at
	}
	return shared
}

// A check says whether hunk i may stand at the bytes from at to end.
type check func(i int, h hunk.Hunk, at, end int) bool

func walkBack(data []byte, hunks []hunk.Hunk, plain check) (Result, bool) {
	back := make([]hunk.Hunk, len(hunks))
	for i, h := range hunks {
		back[i] = h.Reverse()
	}
	res, ok := walk(data, back, plain)
	for i := range res.Hunks {
		res.Hunks[i].State = Present
	}
	return Result{Hunks: res.Hunks}, ok
}

// walk is Stated with a further check, which may be nil.
func walk(data []byte, hunks []hunk.Hunk, plain check) (Result, bool) {
	res := Result{Hunks: make([]Outcome, len(hunks))}
	line, at := 0, 0
	for i, h := range hunks {
		start, found := lines.Seek(data, at, h.OldStart-line)
		if at = start; !found {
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
		if plain != nil && !plain(i, h, start, at) {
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

// addedThere returns the first lines that a hunk adds, if they stand where they would go in
// data, or just above with their context. at is where the hunk starts.
func addedThere(data []byte, at int, h hunk.Hunk) []byte {
	var lead []byte
	for _, r := range h.Runs {
		switch {
		case r.Op == hunk.Equal:
			at, lead = min(at+len(r.Text), len(data)), r.Text
		case r.Op == hunk.Delete:
		case bytes.HasPrefix(data[at:], r.Text), lead != nil && bytes.HasSuffix(data[:at], r.Text) && endsLike(data[:at-len(r.Text)], lead):
			return r.Text
		default:
			return nil
		}
	}
	return nil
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
