package patch

// This file is the one place that decides what a line means when no count says
// that it belongs to a hunk. The rule: what can be read in only one way is read,
// and no added or removed line is lost.

import (
	"bytes"

	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// A lineKind is what a line is, judged without the counts of any hunk.
type lineKind int

const (
	blankLine    lineKind = iota
	contextLine           // it starts with a space or a tab, or is "\ No newline"
	changeLine            // it starts with "+" or "-"
	commentLine           // it starts with "#"
	ellipsisLine          // "...", for lines that were left out
	hunkLine              // it starts with "@@", or nearly so
	textLine
	pastDiff // the next header or commit, a signature, a fence, or the end
)

var ellipsis = lazyRegexp(`^(\.\.\.+|…|\[\.\.\.\]|\(\.\.\.\))\s*$`)

func (p *parser) kindAt(s *transport.Scanner) lineKind {
	switch {
	case s.Blank():
		return blankLine
	case s.Has("@@"), s.Has("@") && isGarbledHeader(s.Line()):
		return hunkLine
	case isChange(s) && !atRule(s) && !p.atNextHeader(s):
		return changeLine
	case isChange(s), atEndOfText(*s) && !s.Has(" "), startsDiff(*s), atCommit(s), s.Has(eclipseProject):
		return pastDiff
	case s.Has(" "), s.Has("\t"), s.Has(`\`):
		return contextLine
	case s.Has("#"):
		return commentLine
	case len(s.Line()) < maxDate && ellipsis().Match(s.Line()):
		return ellipsisLine
	}
	return textLine
}

// A sequel is what follows the last line of a hunk.
type sequel struct {
	kind sequelKind
	at   transport.Scanner // the line that decides the kind
	// passed is the offset up to which lines say nothing: they are comments, or
	// more context than the hunk counts.
	passed int
	// surplus says that there is such context.
	surplus bool
}

type sequelKind int

const (
	diffEnds     sequelKind = iota
	listFollows             // the diff ends, unless "- item" is a removed line
	hunkFollows             // the file has another hunk
	hunkIsParted            // it has, behind lines that need Recount
	changeIsLost            // an added or removed line belongs to no hunk
)

// sequelAt judges the lines from s on, where a hunk or a header has ended. It
// reads on until they are clearly prose, which takes a blank line and then text:
//
//	+the last line that the hunk counts
//	 context        passed over, unless a change or a hunk follows
//	...
//	+more           lost, so the patch is refused
//
//	Some words.
//	+1 from me      prose
func (p *parser) sequelAt(s transport.Scanner) sequel {
	var q sequel
	gap, prose, parted := false, false, false
	for ; ; s.Next() {
		switch kind := p.kindAt(&s); {
		case kind == pastDiff, kind == textLine && gap, kind == blankLine && prose:
			return q
		case kind == hunkLine && (prose || q.kind == listFollows):
			return q // and that hunk is found to belong to no file
		case kind == hunkLine && parted:
			return sequel{kind: hunkIsParted, at: s, surplus: q.surplus}
		case kind == hunkLine:
			return sequel{kind: hunkFollows, at: s}
		case kind == changeLine && (!gap && !prose || !isListItem(s.Line())):
			return sequel{kind: changeIsLost, at: s}
		case kind == changeLine && q.kind != listFollows:
			q.kind, q.at = listFollows, s
		case kind == blankLine:
			gap = gap || !s.Has(" ")
		case kind == textLine:
			prose = true
		case kind == ellipsisLine:
			gap, parted = false, parted || !p.opts.Recount
		case kind == commentLine && !p.forgives():
			parted = true
		case kind == commentLine && !prose:
			q.passed = s.End()
		case kind == contextLine && !prose:
			parted = parted || !s.Has(`\`)
			if !gap {
				q.passed, q.surplus = s.End(), true
			}
		}
	}
}

// forgives reports whether to read the edits that leave a little doubt: comments
// among hunks, context that is counted and missing, and patches that were joined
// in the middle of a line.
func (p *parser) forgives() bool { return p.opts.Recount || p.opts.Lenient }

func isChange(s *transport.Scanner) bool { return s.Has("-") || s.Has("+") }

var listItem = lazyRegexp("^- [\\pL\\d`\"'\\[]")

// isListItem reports whether line is more likely an item of a list than a
// removed line that is indented by one space.
func isListItem(line []byte) bool { return listItem().Match(line[:min(len(line), maxDate)]) }

func isBullet(line []byte) bool {
	return len(line) > 2 && (line[0] == '-' || line[0] == '+') && line[1] == ' ' && line[2] != ' '
}

var version = lazyRegexp(`^-* *\d+\.\d+\.\d`)

// atRule reports whether s is at the dashes that start a signature or divide
// prose, and not at a removed line that starts with dashes.
func atRule(s *transport.Scanner) bool {
	line := bytes.TrimRight(s.Line(), " \t\r")
	if !s.Has("--") && string(line) != "-" {
		return false
	}
	next := peekHeader(*s)
	dashes := len(bytes.Trim(line, "-")) == 0
	switch {
	case dashes && !isChange(next) && version().Match(next.Line()), atSeparator(s):
		return true
	case len(line) == 1, !dashes && !s.Has("----") && !version().Match(line):
		return false
	case startsDiff(*next), next.Blank(), string(next.Line()) == "-- ":
		return true
	}
	return !isChange(next) && !next.Has("@@") && !next.Has(`\`) && (string(s.Line()) == "-- " || !next.Has(" "))
}

// atFence reports whether s is at a Markdown fence.
func atFence(s transport.Scanner) bool {
	s.Sniff()
	return s.Has("```") || s.Has("~~~")
}

// atEndOfText reports whether s is at the end of a text or of a fenced block.
func atEndOfText(s transport.Scanner) bool { return s.Done() || atFence(s) }

// maxLookahead bounds the lines that are looked at before their turn.
const maxLookahead = 256

func pastBlanks(s transport.Scanner) transport.Scanner {
	for n := 0; n < maxLookahead && s.Blank(); n++ {
		s.Next()
	}
	return s
}
