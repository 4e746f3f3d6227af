package patch

// This file is the one place that decides what a line means when no count says
// that it belongs to a hunk. The rule: what can be read in only one way is read,
// and no added or removed line is lost.

import (
	"bytes"

	"github.com/mkpatch/mkpatch/internal/sys/lazy"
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
	ruleLine // dashes that start a signature or divide prose
	pastDiff // the next header, commit or mail, a fence, or the end
)

var ellipsis = lazy.Regexp(`^(\.\.\.+|…|\[\.\.\.\]|\(\.\.\.\))\s*$`)

func (p *parser) kindAt(s *transport.Scanner) lineKind {
	switch {
	case s.Blank():
		return blankLine
	case s.Has("@@"), s.Has("@") && isGarbledHeader(s.Line()):
		return hunkLine
	case atRule(s):
		return ruleLine
	case isChange(s) && !p.atNextHeader(s):
		return changeLine
	case isChange(s), atEndOfText(*s) && !s.Has(" "), startsDiff(*s), atCommit(s),
		s.Has("From: "), s.Has("Subject: "), s.Has(eclipseProject), s.Has(propertyRule):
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

// sequelAt judges the lines from s on, where a hunk or a header has ended, up to
// the next diff or mail:
//
//	+the last line that the hunk counts
//	 context        passed over, unless a change or a hunk follows
//	...
//	+more           lost, so the patch is refused
//
//	Some words.     prose starts at a signature, or takes text and a blank line
//	-lm is needed   prose
//	+	return x;    lost, since it does not read as prose
func (p *parser) sequelAt(s transport.Scanner) sequel {
	var q sequel
	gap, text, parted := false, false, false
	for ; ; s.Next() {
		switch kind := p.kindAt(&s); {
		case kind == pastDiff && !text && hidesInHunk(&s):
		case kind == pastDiff:
			return q
		case kind == ruleLine, kind == textLine && gap, kind == blankLine && text:
			if lost, ok := p.changeInProse(s); ok {
				return sequel{kind: changeIsLost, at: lost}
			}
			return q
		case kind == hunkLine && (text || q.kind == listFollows):
			return q // and that hunk is found to belong to no file
		case kind == hunkLine && parted:
			return sequel{kind: hunkIsParted, at: s, surplus: q.surplus}
		case kind == hunkLine:
			return sequel{kind: hunkFollows, at: s}
		case kind == changeLine && (!gap && !text || !isListItem(s.Line()) || goesOnAsHunk(&s)),
			kind == contextLine && !text && parseHunkHeader(bytes.TrimLeft(s.Line(), " \t")).numbered:
			return sequel{kind: changeIsLost, at: s}
		case kind == changeLine && q.kind != listFollows:
			q.kind, q.at = listFollows, s
		case kind == blankLine:
			gap = gap || !s.Has(" ")
		case kind == textLine:
			text = true
		case kind == ellipsisLine:
			gap, parted = false, parted || !p.opts.Recount
		case kind == commentLine && !p.forgives():
			parted = true
		case kind == commentLine && !text:
			q.passed = s.End()
		case kind == contextLine && !text:
			parted = parted || !s.Has(`\`)
			if !gap {
				q.passed, q.surplus = s.End(), true
			}
		}
	}
}

// hidesInHunk reports whether the line at s, which could end a diff, is rather
// context: a fence, a hash or an indented "diff" command with code added below it.
func hidesInHunk(s *transport.Scanner) bool {
	return !s.Done() && !isChange(s) && (s.Has(" ") || !startsDiff(*s)) && isCode(peekHeader(*s).Line())
}

// changeInProse looks from s on for an added or removed line that does not read
// as prose. Under Recount, only a list does. Text under a rule ends the search,
// since a signature can hold anything.
func (p *parser) changeInProse(s transport.Scanner) (at transport.Scanner, found bool) {
	ruled := false
	for range maxLookahead {
		switch kind := p.kindAt(&s); {
		case kind == pastDiff, kind == hunkLine, kind == textLine && ruled:
			return s, false
		case kind == ruleLine:
			ruled = true
		case kind == changeLine && (isCode(s.Line()) || goesOnAsHunk(&s) || p.opts.Recount && !isBullet(s.Line())):
			return s, true
		}
		s.Next()
	}
	return s, false
}

var code = lazy.Regexp(`^([-+](\t|  )|\+[^-+=\d\s])`)

// isCode reports whether line is a change as no prose starts: it is indented
// under its marker, or has a "+" before a word.
func isCode(line []byte) bool { return code().Match(line[:min(len(line), len("+  "))]) }

// goesOnAsHunk reports whether the line at s is a removed one by the line after
// it: that is added, or is context and cannot be the rest of a list's item.
func goesOnAsHunk(s *transport.Scanner) bool {
	if !s.Has("-") || s.Has("--") {
		return false
	}
	next := peekHeader(*s)
	return next.Has("+") && !next.Has("+++ ") || next.Has(" ") && !next.Blank() && (!next.Has("  ") || !isBullet(s.Line()))
}

// forgives reports whether to read the edits that leave a little doubt: comments
// among hunks, context that is counted and missing, and patches that were joined
// in the middle of a line.
func (p *parser) forgives() bool { return p.opts.Recount || p.opts.Lenient }

func isChange(s *transport.Scanner) bool { return s.Has("-") || s.Has("+") }

var listItem = lazy.Regexp("^- [\\pL\\d`\"'\\[]")

// isListItem reports whether line is more likely an item of a list than a
// removed line that is indented by one space.
func isListItem(line []byte) bool { return listItem().Match(line[:min(len(line), maxDate)]) }

func isBullet(line []byte) bool {
	return len(line) > 2 && (line[0] == '-' || line[0] == '+') && line[1] == ' ' && line[2] != ' '
}

var version = lazy.Regexp(`^-* *\d+\.\d+\.\d`)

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
	case dashes && !isChange(next) && version().Match(next.Line()), atSeparator(s) && !next.Has(" "):
		return true
	case len(line) == 1, !dashes && !atDivider(line, next) && !version().Match(line):
		return false
	case next.Has(" "):
		return len(line) == len("--") && (s.Has("-- ") || next.Blank()) || atStat(next)
	}
	return startsDiff(*next) || string(next.Line()) == "-- " || !isChange(next) && !next.Has("@@") && !next.Has(`\`)
}

// atDivider reports whether line is one such as "----- 8<" or "--- snip ---", or
// the boundary of a mail's part.
func atDivider(line []byte, next *transport.Scanner) bool {
	return bytes.HasPrefix(line, []byte("----")) || bytes.HasSuffix(line, []byte("--")) || next.Has("Content-")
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
