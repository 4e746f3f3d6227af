package patch

// This file reads a unified hunk by its lines, where its counts are wrong or missing.

import (
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// An extent is what the lines of a hunk add up to.
type extent struct {
	end      transport.Scanner // the first line that is not part of it
	old, new int               // without the bare blank lines
	blanks   int               // the bare blank lines in it
	enclosed [3]int            // by hunk.Op, those of them between two lines of that kind
	last     hunk.Op           // of its last line
	trailing int               // the context lines at its end
	after    int               // the bare blank lines that follow it
}

// measure finds the extent of the hunk whose lines go on at s.
func (p *parser) measure(s transport.Scanner) extent {
	e := extent{end: s}
	for {
		kind := p.kindAt(&s)
		op, _, _ := p.markerAt(&s)
		switch {
		case s.Has(`\`):
		case kind == blankLine && isBare(&s):
			e.after++
			fallthrough
		case kind == commentLine && p.file.Op != Create:
			s.Next()
			continue
		case kind == blankLine, kind == contextLine, kind == changeLine, s.Has(" ") && !atUnified(peekHeader(s)),
			kind == ruleLine && s.Has("---") && e.last == hunk.Delete && e.after == 0: // as under a removed title
			e.add(op)
		default:
			return e
		}
		p.breakJoinedLine(&s)
		s.Next()
		e.end = s
	}
}

// isBare reports whether the blank line at s has no marker.
func isBare(s *transport.Scanner) bool { return len(s.Line()) == 0 || s.Has("\r") }

func (e *extent) add(op hunk.Op) {
	if op == e.last {
		e.enclosed[op] += e.after
	}
	e.trailing += e.after + 1
	if op != hunk.Equal {
		e.trailing = 0
	}
	if op != hunk.Insert {
		e.old++
	}
	if op != hunk.Delete {
		e.new++
	}
	e.blanks, e.after, e.last = e.blanks+e.after, 0, op
}

// blankOp returns what the bare blank lines in a hunk are. They are context,
// unless the file has only one side or the counts show that they lost a "+" or "-".
func (p *parser) blankOp(e *extent, stated hunkHeader) hunk.Op {
	old, new := stated.old.count(), stated.new.count()
	switch {
	case p.file.Op == Create, stated.numbered && old == 0 && e.old == 0:
		return hunk.Insert
	case p.file.Op == Delete, stated.numbered && new == 0 && e.new == 0:
		return hunk.Delete
	case !stated.numbered || e.blanks == 0:
	case e.enclosed[hunk.Insert] == e.blanks && old == e.old && new == e.new+e.blanks:
		return hunk.Insert
	case e.enclosed[hunk.Delete] == e.blanks && new == e.new && old == e.old+e.blanks:
		return hunk.Delete
	}
	return hunk.Equal
}

// readUncounted reads the lines of a hunk up to the first that cannot be one.
func (p *parser) readUncounted(stated hunkHeader) error {
	e := p.measure(p.s)
	blank := p.blankOp(&e, stated)
	lacks := stated.old.count() - e.old - e.blanks
	keep := 0 // of the blank lines after it
	switch {
	case !stated.numbered:
	case blank == hunk.Equal: // as many as the context needs, lest the hunk seem to end its file
		keep = max(0, min(e.after, lacks, usualContext-e.trailing))
	case blank == hunk.Insert && stated.new.count() == e.new+e.blanks+e.after, blank == hunk.Delete && lacks == e.after:
		keep = e.after
	}
	for p.s.Offset() < e.end.Offset() || keep > 0 && p.s.Blank() {
		if p.s.Offset() >= e.end.Offset() {
			keep--
		}
		op, marker, ok := p.markerAt(&p.s)
		if !ok {
			p.warnAt(&p.s, "taken for a comment and not for a line of the hunk: "+quoteLine(&p.s))
			p.s.Next()
			continue
		}
		if isBare(&p.s) {
			op = blank
		}
		p.breakJoinedLine(&p.s)
		if err := p.takeLine(op, marker); err != nil {
			return err
		}
	}
	if end := pastBlanks(p.s); stated.numbered && end.Done() && lacks > e.after && e.trailing+e.after < usualContext {
		p.file.Source.Cut = true
	}
	if p.hidesChanges(&e) {
		return p.errorf("%s stands for lines that are added or removed; the hunk has to list them all", quoteLine(&p.s))
	}
	return nil
}

// hidesChanges reports whether e ends at a "..." in the middle of a change.
// Read as a gap between two hunks, it would leave out part of that change.
func (p *parser) hidesChanges(e *extent) bool {
	s := pastBlanks(e.end)
	if e.last == hunk.Equal || p.kindAt(&s) != ellipsisLine {
		return false
	}
	next := pastBlanksAfter(s)
	kind := p.kindAt(next)
	return kind == changeLine && (e.last == hunk.Delete || next.Has("+")) || kind == contextLine && e.last == hunk.Delete
}

// countsHold reports whether the hunk whose lines start at s has just the stated ones.
func (p *parser) countsHold(s transport.Scanner, old, new int) bool {
	seenContext := false
	for ; old > 0 || new > 0 || s.Has(`\`); s.Next() {
		if s.Has(`\`) {
			continue
		}
		op, _, ok := p.markerAt(&s)
		if op != hunk.Insert {
			old--
		}
		if op != hunk.Delete {
			new--
		}
		if !ok || old < 0 || new < 0 || endsDiff(&s, old, new, seenContext) {
			return false
		}
		seenContext = seenContext || op == hunk.Equal
		p.breakJoinedLine(&s)
	}
	q := p.sequelAt(s)
	return q.kind != changeIsLost && q.kind != hunkIsParted && !q.surplus
}

// endsDiff reports whether the line at s, after which a hunk would lack some
// old and new lines, is more likely the start of what follows the diff.
// Without context, a sound hunk can end in lines that look like a header.
func endsDiff(s *transport.Scanner, old, new int, seenContext bool) bool {
	if atUnified(s) {
		return peekHeader(*peekHeader(*s)).Has("@@ -") && seenContext
	}
	if old > 0 || new > 0 || string(s.Line()) != "-- " {
		return false
	}
	next := peekHeader(*s)
	return !next.Done() && !next.Has("@@") && !next.Has("-- ") && !next.Has(`\`) && !startsDiff(*next)
}

// recountHelps reports whether Recount would read the rest of the current
// file's hunks, from s on.
func (p *parser) recountHelps(s transport.Scanner) bool {
	if p.opts.Recount {
		return false
	}
	p.opts.Recount = true
	defer func() { p.opts.Recount = false }()
	for range maxLookahead {
		e := p.measure(s)
		if n := len(p.body.runs); n > 0 && e.end.Offset() == p.s.Offset() {
			e.last = p.body.runs[n-1].Op // it has been read already
		}
		q := p.sequelAfter(e.end)
		switch end := pastBlanks(e.end); {
		case p.hidesChanges(&e), p.kindAt(&end) == textLine && e.after == 0 && p.kindAt(peekHeader(end)) <= hunkLine:
			return false
		case q.kind != hunkFollows:
			return q.kind == diffEnds || q.kind == listFollows
		}
		s = q.at
		s.Next()
	}
	return true
}

// sequelAfter is sequelAt, but under Recount a "..." that more lines follow
// starts a hunk.
func (p *parser) sequelAfter(s transport.Scanner) sequel {
	if next := pastBlanks(s); p.opts.Recount && p.kindAt(&next) == ellipsisLine {
		if kind := p.kindAt(pastBlanksAfter(next)); kind == contextLine || kind == changeLine {
			return sequel{kind: hunkFollows, at: next}
		}
	}
	return p.sequelAt(s)
}
