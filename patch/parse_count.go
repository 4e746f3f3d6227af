package patch

// This file tells where a hunk ends when its counts and its lines disagree.

import (
	"bytes"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/transport"
)

const (
	offerRecount = "if it was edited by hand, use --recount"
	cutInHeader  = "the patch is truncated: it ends in the middle of a header"
)

// shortHunk explains why the current line cannot be the next of a hunk that
// still lacks some old and new lines.
func (p *parser) shortHunk(header *transport.Scanner, old, new int) error {
	hint := offerRecount
	switch line := p.s.Line(); {
	case p.s.Done():
		return p.errorf("the patch is truncated: the hunk at line %d lacks %d old and %d new lines; %s",
			header.Number(), old, new, hint)
	case p.s.Has("\t"):
		hint = "either the space before the tab was lost, or this is the output of diff -T"
	case p.s.Has("\u00a0"):
		hint = "a web page or a mailer has made its spaces non-breaking"
	case p.s.Has("~"), bytes.Contains(line, []byte("[-")), bytes.Contains(line, []byte("{+")):
		hint = "a diff by words cannot be applied"
	case !p.s.Has("@@") && !startsDiff(p.s) && isChange(peekHeader(p.s)):
		hint = "a long line may have been wrapped; " + hint
	}
	return p.errorf("the hunk at line %d lacks %d old and %d new lines before %s; %s",
		header.Number(), old, new, quoteLine(&p.s), hint)
}

// checkHunkEnd makes sure that the hunk h, whose counts are used up, is over.
func (p *parser) checkHunkEnd(header *transport.Scanner, h hunk.Hunk) error {
	if p.s.Has("@@") && swallowedHeader(h.Runs) {
		return p.errorf("the hunk at line %d counts more lines than it has before the next file; %s",
			header.Number(), offerRecount)
	}
	switch at, kind := surplusAt(p.s); {
	case kind == noSurplus:
	case kind == maybeSurplus:
		p.warnAt(&at, "taken for text and not for more of the hunk before it: "+quoteLine(&at))
	case at.Has("-") && cutHeader(&at):
		return p.errorAt(&at, cutInHeader)
	default:
		return p.errorAt(&at, "the hunk at line %d has more lines than its header counts; %s",
			header.Number(), offerRecount)
	}
	return nil
}

// swallowedHeader reports whether a hunk that is not its file's last ends in
// the "---" and "+++" lines of the next file. Were they changes, context would
// follow them as it precedes them.
func swallowedHeader(runs []hunk.Run) bool {
	n := len(runs)
	if n < 3 || runs[0].Op != hunk.Equal || runs[n-1].Op != hunk.Insert || runs[n-2].Op != hunk.Delete {
		return false
	}
	removed := bytes.TrimSuffix(runs[n-2].Text, []byte{'\n'})
	removed = removed[bytes.LastIndexByte(removed, '\n')+1:]
	return bytes.HasPrefix(removed, []byte("-- ")) &&
		bytes.HasPrefix(runs[n-1].Text, []byte("++ ")) && runs[n-1].Len() == 1
}

type surplus int

const (
	noSurplus surplus = iota
	maybeSurplus
	sureSurplus
)

// surplusAt judges whether more lines of a hunk stand at s, and returns the
// first. After an empty line they may as well be prose, such as a list.
func surplusAt(s transport.Scanner) (transport.Scanner, surplus) {
	gap := false
	for ; s.Blank(); s.Next() {
		gap = gap || !s.Has(" ")
	}
	if endsBody(&s) {
		return s, noSurplus
	}
	if !gap {
		return s, sureSurplus
	}
	first := s
	var seen [3]bool // by hunk.Op
	kinds, changes, bullets := 0, 0, 0
	for ; !endsBody(&s); s.Next() {
		if s.Blank() {
			continue
		}
		if isChange(&s) {
			if changes++; changes == 1 {
				first = s
			}
		}
		if isBullet(s.Line()) {
			bullets++
		}
		if op, _ := unifiedOp(s.Line()); !seen[op] {
			seen[op] = true
			kinds++
		}
	}
	switch {
	case changes == 0:
		return first, noSurplus
	case kinds > 1 && changes > bullets:
		return first, sureSurplus
	}
	return first, maybeSurplus
}

func isChange(s *transport.Scanner) bool { return s.Has("-") || s.Has("+") }

func isBullet(line []byte) bool {
	return len(line) > 2 && (line[0] == '-' || line[0] == '+') && line[1] == ' ' && line[2] != ' '
}

// endsBody reports whether the line at s is no part of a unified hunk, judged
// without the hunk's counts.
func endsBody(s *transport.Scanner) bool {
	if _, ok := unifiedOp(s.Line()); !ok {
		return true
	}
	switch {
	case s.Has("--"):
		return atUnified(s) || atSeparator(s) || atRule(s)
	case s.Has(" "):
		return startsDiff(*s)
	}
	return false
}

// atRule reports whether s is at the dashes that start a signature or divide
// prose, and not at a removed line that starts with dashes.
func atRule(s *transport.Scanner) bool {
	line := bytes.TrimRight(s.Line(), " \r")
	if len(line) > len("---") && !s.Has("----") {
		return false
	}
	if len(bytes.Trim(line[:min(len(line), len("---"))], "-")) > 0 {
		return false
	}
	next := peekHeader(*s)
	return !isChange(next) && !next.Has("@@") && !next.Has(`\`) && (s.Has("-- ") || !next.Has(" "))
}

// recount returns the true counts of the hunk h, whose body starts at the
// current line, and moves h by what the hunks before it really add.
func (p *parser) recount(h *hunk.Hunk, statedOld, statedNew int) (old, new int) {
	if n := len(p.file.Hunks); n > 0 {
		last := p.file.Hunks[n-1]
		h.NewStart = max(0, h.OldStart+last.NewStart+last.NewLen()-last.OldStart-last.OldLen())
	}
	if countsHold(p.s, statedOld, statedNew) {
		return statedOld, statedNew
	}
	s, blanks, trailing := p.s, 0, 0
	for ; s.Has(`\`) || !endsBody(&s) || s.Has(" "); s.Next() {
		op, _ := unifiedOp(s.Line())
		switch {
		case s.Has(`\`):
		case len(s.Line()) == 0:
			blanks++ // context only if more of the hunk follows
		case op == hunk.Equal:
			old, new, trailing, blanks = old+blanks+1, new+blanks+1, trailing+blanks+1, 0
		case op == hunk.Delete:
			old, new, trailing, blanks = old+blanks+1, new+blanks, 0, 0
		default:
			old, new, trailing, blanks = old+blanks, new+blanks+1, 0, 0
		}
	}
	if blanks > 0 {
		// Keep as many as the context needs, lest the hunk seem to end its file.
		blanks = max(0, min(blanks, statedOld-old, usualContext-trailing))
	}
	if s.Done() && old+blanks < statedOld && trailing+blanks < usualContext {
		p.file.Source.Cut = true
	}
	return old + blanks, new + blanks
}

// countsHold reports whether the body at s has just the stated lines.
func countsHold(s transport.Scanner, old, new int) bool {
	for ; old > 0 || new > 0 || s.Has(`\`); s.Next() {
		if s.Has(`\`) {
			continue
		}
		op, ok := unifiedOp(s.Line())
		if op != hunk.Insert {
			old--
		}
		if op != hunk.Delete {
			new--
		}
		if !ok || old < 0 || new < 0 || endsDiff(&s, old, new) {
			return false
		}
	}
	_, kind := surplusAt(s)
	return kind == noSurplus
}

// endsDiff reports whether the line at s, after which a hunk would lack some
// old and new lines, is more likely the start of what follows the diff.
func endsDiff(s *transport.Scanner, old, new int) bool {
	if atUnified(s) {
		return peekHeader(*peekHeader(*s)).Has("@@ -")
	}
	if old > 0 || new > 0 || string(s.Line()) != "-- " {
		return false
	}
	next := peekHeader(*s)
	return !next.Done() && !next.Has("@@") && !next.Has("-- ") && !next.Has(`\`) && !startsDiff(*next)
}

// atFence reports whether s is at a Markdown fence.
func atFence(s transport.Scanner) bool {
	s.Sniff()
	return s.Has("```") || s.Has("~~~")
}

// atEndOfText reports whether s is at the end of a text or of a fenced block.
func atEndOfText(s transport.Scanner) bool { return s.Done() || atFence(s) }
