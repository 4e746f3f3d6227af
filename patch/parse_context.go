package patch

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// contextRule starts a hunk. diff writes 15 stars, and GNU patch asks for these.
const contextRule = "********"

// atContext reports whether s is at the two names of a context diff.
func atContext(s *transport.Scanner) bool {
	if !s.Has("*** ") {
		return false
	}
	next := peekHeader(*s)
	return isName(s) && next.Has("--- ") && !atUnified(next)
}

func atContextHunk(s *transport.Scanner) bool {
	if !s.Has(contextRule) {
		return false
	}
	_, ok := contextRange(peekHeader(*s), "*** ")
	return ok
}

// contextRange reads a line such as "*** 1,7 ****", which starts with before. The
// old style, in which GNU patch writes some rejects, has no stars at the end.
func contextRange(s *transport.Scanner, before string) (numberPair, bool) {
	if !s.Has(before) {
		return numberPair{}, false
	}
	r, rest, ok := cutPair(s.Line()[len(before):])
	rest = bytes.TrimRight(rest, " \r")
	closed := len(rest) > len(" **") && len(bytes.Trim(rest, before)) == 0
	return r, ok && r.span() >= 0 && (closed || len(rest) == 0 && before == "*** " && !s.Unterminated())
}

// readContextHunks is readHunks for the context format.
func (p *parser) readContextHunks() error {
	if p.file.Format != Git {
		p.file.Format = Context
	}
	for {
		at := p.s
		if err := p.readContextHunk(); err != nil {
			return err
		}
		next := pastBlanks(p.s)
		p.skipComments(&next)
		if after := peekHeader(next); next.Has(contextRule) && (after.Has("*") || after.Done()) {
			p.s = next // and not a rule in the text after the diff
			continue
		}
		q := p.sequelAt(p.s)
		for next = p.s; next.Offset() < q.passed; {
			next.Next()
		}
		if q.kind == changeIsLost && (q.at.Has("+ ") || q.at.Has("- ")) || next.Has("! ") {
			return p.errorAt(&next, "the hunk at line %d has more lines than its ranges count", at.Number())
		}
		p.passed = q.passed
		return nil
	}
}

// A contextSide is the old or the new half of a hunk. It has no runs if it is
// left out for being all context.
type contextSide struct {
	lines   numberPair
	runs    []hunk.Run
	changed bool // it has lines marked "!", which the other side has to answer
}

func (p *parser) readContextHunk() error {
	at := p.s
	h := hunk.Hunk{Heading: string(bytes.TrimSpace(bytes.TrimLeft(p.s.Line(), "*")))}
	old, new, err := p.readContextSides(&at)
	if err != nil {
		return err
	}
	var agree bool
	if p.opts.Lenient {
		new.runs = withContextOf(old.runs, new.runs)
	}
	h.Runs, agree = mergeSides(old.runs, new.runs)
	agree = agree && old.changed == new.changed && old.lines.holds(h.OldLen()) && new.lines.holds(h.NewLen())
	if !agree || !runsChange(h.Runs) {
		return p.errorAt(&at, "the hunk is truncated or malformed: its halves disagree with each other or with their ranges")
	}
	for _, r := range h.Runs {
		if !bytes.HasSuffix(r.Text, []byte{'\n'}) {
			p.body.ended.mark(r.Op)
		}
	}
	h.OldStart, h.NewStart = old.lines.linesBefore(h.OldLen()), new.lines.linesBefore(h.NewLen())
	return p.addHunk(&at, h)
}

// readContextSides reads both halves of the hunk whose first line is at header.
func (p *parser) readContextSides(header *transport.Scanner) (old, new contextSide, err error) {
	var ok bool
	p.s.NextHeader()
	if old.lines, ok = contextRange(&p.s, "*** "); !ok {
		return old, new, p.misplacedLine(header)
	}
	before := p.body.ended
	if err := p.readContextSide(header, &old, hunk.Delete, !peekHeader(p.s).Has("--- ")); err != nil {
		return old, new, err
	}
	p.body.ended = before // the new half goes over the same context again
	p.skipComments(&p.s)
	p.s.Header()
	if new.lines, ok = contextRange(&p.s, "--- "); !ok {
		return old, new, p.misplacedLine(header)
	}
	err = p.readContextSide(header, &new, hunk.Insert, p.hasNewSide(&old, new.lines))
	return old, new, err
}

// holds reports whether a range of a context diff can have n lines. A single
// number is one line, or the line before none.
func (r numberPair) holds(n int) bool { return n == r.span() || r.single && n == 0 }

// hasNewSide reports whether lines follow the current line, the new range.
func (p *parser) hasNewSide(old *contextSide, lines numberPair) bool {
	context := hunk.Hunk{Runs: old.runs}.NewLen()
	if lines.single && context == 0 {
		next := peekHeader(p.s)
		return old.changed || next.Has("+")
	}
	return old.changed || len(old.runs) == 0 || context != lines.span()
}

// readContextSide starts at a range, and reads the lines under it if present.
func (p *parser) readContextSide(header *transport.Scanner, side *contextSide, change hunk.Op, present bool) error {
	p.body.begin(p.s.Room())
	p.advance()
	for n := side.lines.span(); present && n > 0; n-- {
		p.skipComments(&p.s)
		marker, width, ok := p.contextMarker()
		op := change
		switch {
		case ok && marker == ' ':
			op = hunk.Equal
		case ok && marker == '!':
			side.changed = true
		case ok && marker == '-' && change == hunk.Delete, ok && marker == '+' && change == hunk.Insert:
		case change == hunk.Insert && n <= usualContext && len(p.body.runs) > 0 && atEndOfText(p.s):
			err := p.supplyBlanks(n)
			side.runs = p.body.end()
			return err
		default:
			return p.misplacedLine(header)
		}
		if err := p.takeLine(op, width); err != nil {
			return err
		}
	}
	side.runs = p.body.end()
	return nil
}

func (p *parser) skipComments(s *transport.Scanner) {
	for p.opts.Lenient && s.Has("#") {
		s.Next()
	}
}

// contextMarker returns the marker of the current line in a context diff, and the
// bytes that it takes. Context may have lost one of its two spaces, or both before
// a tab; the file will show whether that is so. Nothing shows it of a change.
func (p *parser) contextMarker() (marker byte, width int, ok bool) {
	marker, ok = twoByteMarker(p.s.Line())
	switch {
	case marker == '\t':
		return ' ', 0, true
	case !ok && p.s.Line() != nil && (marker == ' ' || p.opts.Lenient && !p.s.Has("--- ")):
		return marker, 1, true
	}
	return marker, 2, ok
}

// withContextOf returns the new half of a hunk with the context of the old half,
// if they have as much. GNU patch never looks at that of the new.
func withContextOf(old, new []hunk.Run) []hunk.Run {
	var context []byte
	for _, r := range old {
		if r.Op == hunk.Equal {
			context = append(context, r.Text...)
		}
	}
	mended := slices.Clone(new)
	for i, r := range mended {
		if r.Op != hunk.Equal {
			continue
		}
		size, ok := lines.Seek(context, 0, r.Len())
		if !ok {
			return new
		}
		mended[i].Text, context = context[:size:size], context[size:]
	}
	return mended
}

// twoByteMarker returns the marker of a line in context or normal format. The
// space or tab after it may be missing from a blank line.
func twoByteMarker(line []byte) (marker byte, ok bool) {
	if len(line) == 0 {
		return ' ', line != nil
	}
	return line[0], len(line) == 1 || line[1] == ' ' || line[1] == '\t'
}

// misplacedLine is the error for a line that the hunk at header cannot have next.
func (p *parser) misplacedLine(header *transport.Scanner) error {
	if p.s.Done() || p.s.Unterminated() {
		return p.errorf("the patch is truncated: it ends in the hunk at line %d", header.Number())
	}
	return p.errorf("the hunk at line %d does not have the lines that it counts: found %s", header.Number(), quoteLine(&p.s))
}

// mergeSides interleaves the halves of a hunk, whose context has to agree.
func mergeSides(old, new []hunk.Run) (runs []hunk.Run, ok bool) {
	if len(old) == 0 || len(new) == 0 {
		return append(old, new...), true
	}
	for len(old) > 0 || len(new) > 0 {
		switch {
		case len(old) > 0 && old[0].Op != hunk.Equal:
			runs, old = append(runs, old[0]), old[1:]
		case len(new) > 0 && new[0].Op != hunk.Equal:
			runs, new = append(runs, new[0]), new[1:]
		case len(old) == 0 || len(new) == 0:
			return nil, false
		default:
			n := min(len(old[0].Text), len(new[0].Text))
			text := old[0].Text[:n:n]
			whole := text[n-1] == '\n' || len(old) == 1 && len(new) == 1 && len(old[0].Text) == len(new[0].Text)
			if !whole || !bytes.Equal(text, new[0].Text[:n]) {
				return nil, false
			}
			runs = append(runs, hunk.Run{Op: hunk.Equal, Text: text})
			old, new = dropText(old, n), dropText(new, n)
		}
	}
	return runs, true
}

func dropText(runs []hunk.Run, n int) []hunk.Run {
	if runs[0].Text = runs[0].Text[n:]; len(runs[0].Text) == 0 {
		return runs[1:]
	}
	return runs
}
