package patch

// This file tells where a hunk ends when its counts and its lines disagree.

import (
	"bytes"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

const (
	offerRecount = "if it was edited by hand, use --recount"
	cutInHeader  = "the patch is truncated: it ends in the middle of a header"
)

// shortHunk explains why the current line cannot be the next of a hunk that
// still lacks some old and new lines.
func (p *parser) shortHunk(header *transport.Scanner, old, new int) error {
	hint := offerRecount
	switch {
	case p.s.Done():
		return p.errorf("the patch is truncated or miscounted: the hunk at line %d lacks %d old and %d new lines; %s",
			header.Number(), old, new, hint)
	case p.s.Has("\t"):
		hint = "either the space before the tab was lost, or this is the output of diff -T"
	case p.s.Has("\u00a0"):
		hint = "a web page or a mailer has made its spaces non-breaking"
	case byWords(p.s):
		hint = "a diff by words cannot be applied"
	case !p.s.Has("@@") && !startsDiff(p.s) && isChange(peekHeader(p.s)):
		hint = "a long line may have been wrapped; " + hint
	}
	return p.errorf("the hunk at line %d lacks %d old and %d new lines before %s; %s",
		header.Number(), old, new, quoteLine(&p.s), hint)
}

// byWords reports whether the lines at s, which lack markers, look like those
// of git diff --word-diff.
func byWords(s transport.Scanner) bool {
	const lookahead = 20
	if startsDiff(s) || s.Has("@@") {
		return false
	}
	for range lookahead {
		line := s.Line()
		if string(line) == "~" || bytes.Contains(line, []byte("-]")) && bytes.Contains(line, []byte("[-")) ||
			bytes.Contains(line, []byte("+}")) && bytes.Contains(line, []byte("{+")) {
			return true
		}
		s.Next()
	}
	return s.Coloured()
}

// checkHunkEnd makes sure that the hunk h, whose counts are used up, is over.
func (p *parser) checkHunkEnd(header *transport.Scanner, h hunk.Hunk) error {
	if p.s.Has("@@") && swallowedHeader(h.Runs) || p.swallowedSignature(h.Runs) {
		return p.errorf("the hunk at line %d counts more lines than it has, and runs into what follows it; %s",
			header.Number(), offerRecount)
	}
	if p.swallowedCommand(h.Runs) {
		return p.errorf("the line before this one runs into the next diff: a newline was lost where two patches were joined")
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
	return bytes.HasPrefix(lastLineOf(runs[n-2].Text), []byte("-- ")) &&
		bytes.HasPrefix(runs[n-1].Text, []byte("++ ")) && runs[n-1].Len() == 1
}

var gitVersion = lazyRegexp(`^\d+\.\d+\.`)

// swallowedSignature reports whether a hunk in a mail ends in the "-- " line
// under which git writes its version.
func (p *parser) swallowedSignature(runs []hunk.Run) bool {
	last := runs[len(runs)-1]
	return p.message.mail && last.Op == hunk.Delete && string(lastLineOf(last.Text)) == "- " && gitVersion().Match(p.s.Line())
}

// swallowedCommand reports whether the last line of a hunk ends in the "diff"
// line that the next header lacks.
func (p *parser) swallowedCommand(runs []hunk.Run) bool {
	if p.file.Format != Git && p.lead.command == "" || !p.s.Has("index ") && !atUnified(&p.s) && !atGitField(&p.s) {
		return false
	}
	return bytes.Contains(lastLineOf(runs[len(runs)-1].Text), []byte("diff -"))
}

func lastLineOf(text []byte) []byte {
	text = bytes.TrimSuffix(text, []byte{'\n'})
	return text[bytes.LastIndexByte(text, '\n')+1:]
}

// maxLookahead bounds the lines that are looked at before their turn.
const maxLookahead = 256

func pastBlanks(s transport.Scanner) transport.Scanner {
	for n := 0; n < maxLookahead && s.Blank(); n++ {
		s.Next()
	}
	return s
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
	for n := 0; n < maxLookahead && s.Blank(); n++ {
		gap = gap || !s.Has(" ")
		s.Next()
	}
	if s.Blank() || endsBody(&s) {
		return s, noSurplus
	}
	if !gap {
		return s, sureSurplus
	}
	first := s
	var seen [3]bool // by hunk.Op
	kinds, changes, bullets := 0, 0, 0
	for n := 0; n < maxLookahead && !endsBody(&s); n++ {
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
		s.Next()
		s = pastBlanks(s)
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
		return atNextFile(s) || atSeparator(s) || atRule(s)
	case s.Has(" "):
		return startsDiff(*s)
	}
	return false
}

// atNextFile reports whether s is at "---" and "+++" lines that are a header,
// and not a removed and an added line.
func atNextFile(s *transport.Scanner) bool {
	if !atUnified(s) {
		return false
	}
	third := peekHeader(*peekHeader(*s))
	return third.Has("@@") || third.Done()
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

// atFence reports whether s is at a Markdown fence.
func atFence(s transport.Scanner) bool {
	s.Sniff()
	return s.Has("```") || s.Has("~~~")
}

// atEndOfText reports whether s is at the end of a text or of a fenced block.
func atEndOfText(s transport.Scanner) bool { return s.Done() || atFence(s) }
