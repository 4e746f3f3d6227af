package patch

import (
	"bytes"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

const contextRule = "***************"

// atContext reports whether s is at the two names of a context diff.
func atContext(s *transport.Scanner) bool {
	if !s.Has("*** ") {
		return false
	}
	_, isRange := contextRange(s, "*** ", " ****")
	next := peekHeader(*s)
	return !isRange && next.Has("--- ") && !atUnified(next)
}

func atContextHunk(s *transport.Scanner) bool {
	if !s.Has(contextRule) {
		return false
	}
	_, ok := contextRange(peekHeader(*s), "*** ", " ****")
	return ok
}

// contextRange reads a line such as "*** 1,7 ****".
func contextRange(s *transport.Scanner, before, after string) (numberPair, bool) {
	if !s.Has(before) {
		return numberPair{}, false
	}
	r, rest, ok := cutPair(s.Line()[len(before):])
	return r, ok && r.span() >= 0 && string(bytes.TrimRight(rest, " \r")) == after
}

// readContext reads a diff in context format.
func (p *parser) readContext() error {
	f := p.begin(Context)
	old, new, err := p.readNames()
	if err != nil {
		return err
	}
	p.setNames(old, new)
	for p.s.Has(contextRule) {
		if len(f.Hunks) > 0 && !peekHeader(p.s).Has("*") && !peekHeader(p.s).Done() {
			break // a rule in the text after the diff
		}
		if err := p.readContextHunk(); err != nil {
			return err
		}
	}
	if len(f.Hunks) == 0 {
		return p.withoutHunks(old, new)
	}
	return p.inferOp(old, new)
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
	h := hunk.Hunk{Heading: string(bytes.TrimSpace(p.s.Line()[len(contextRule):]))}
	old, new, err := p.readContextSides(&at)
	if err != nil {
		return err
	}
	var agree bool
	h.Runs, agree = mergeSides(old.runs, new.runs)
	agree = agree && old.changed == new.changed && old.lines.holds(h.OldLen()) && new.lines.holds(h.NewLen())
	if !agree || !runsChange(h.Runs) {
		return p.errorAt(&at, "the hunk is truncated or malformed: its halves disagree with each other or with their ranges")
	}
	if (p.s.Has("! ") || p.s.Has("+ ") || p.s.Has("- ") || p.s.Has("  ")) && !p.s.Blank() && !startsDiff(p.s) {
		return p.errorf("the hunk at line %d has more lines than its ranges count", at.Number())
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
	if old.lines, ok = contextRange(&p.s, "*** ", " ****"); !ok {
		return old, new, p.misplacedLine(header)
	}
	before := p.body.ended
	if err := p.readContextSide(header, &old, hunk.Delete, !peekHeader(p.s).Has("--- ")); err != nil {
		return old, new, err
	}
	p.body.ended = before // the new half goes over the same context again
	p.s.Header()
	if new.lines, ok = contextRange(&p.s, "--- ", " ----"); !ok {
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
		marker, ok := twoByteMarker(p.s.Line())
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
		if err := p.takeLine(op, 2); err != nil {
			return err
		}
	}
	side.runs = p.body.end()
	return nil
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
