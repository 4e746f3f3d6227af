package patch

// This file tells the diffs that count from those that are only quoted.

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/sys/lazy"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// A finding is a file, an error or a warning. Whether it counts is known only
// later, since it may turn out to stand in a commit message.
type finding struct {
	file    *File
	err     error
	warning string
	// omitted is a file that the warning is about: one that is empty, or a copy.
	omitted string

	commit  *Commit // that of the file, if a message describes it
	project string  // of an Eclipse workspace

	line   int
	indent int
	quoted bool
}

// A message is the commit message that the parser may be in.
type message struct {
	open    bool // in a mail, and before its "---" line
	mail    bool
	hg      bool // in the message of a Mercurial changeset
	log     bool // in the output of git log, which indents messages
	indent  int  // of the line that started it
	from    int  // the number of findings before it
	own     bool // it has had a diff under the header of git or Mercurial
	listed  bool // its "---" line has had a diffstat, so no later one is its own
	overrun bool // a hunk has taken in what may be the "---" line
}

func (m *message) quotes(s *transport.Scanner) bool { return m.log && s.Indent() > m.indent }

func (p *parser) startCommit(m message) {
	m.from, m.mail = len(p.found), m.open
	p.message = m
	p.series.next()
}

var (
	commitLine = lazy.Regexp(`^(# HG changeset patch|changeset: +\d+:|r\d+ \| |(commit )?[0-9a-f]{7,64}( |$))`)
	mailLine   = lazy.Regexp(`^From [0-9a-f]{40,64} `)
	statLine   = lazy.Regexp(`^ \S.* \| +(\d+|Bin)`)
)

// atCommit reports whether s is at the first line of a commit, in a mailbox or a log.
func atCommit(s *transport.Scanner) bool {
	start := s.Line()[:min(len(s.Line()), 80)]
	if s.Has("From ") {
		return mailLine().Match(start)
	}
	return len(start) > 0 && strings.IndexByte("#r0123456789abcdef", start[0]) >= 0 && commitLine().Match(start)
}

// readMessageLine reports whether the current line starts a commit or ends its
// message.
func (p *parser) readMessageLine() bool {
	s := &p.s
	switch {
	case p.message.mail && s.Indent() == p.message.indent && atSeparator(s) && !version().Match(peekHeader(*s).Line()):
		// A message can have a "---" of its own, but not with a diffstat.
		stat := atStat(peekHeader(*s))
		if p.message.open || stat && !p.message.listed {
			p.closeMessage()
		}
		if stat {
			p.checkDiffstat()
			p.diffstat, p.message.listed = s.Number()+1, true
		}
	case s.Has("From: ") && peekHeader(*s).Has("Subject: ") && s.Indent() == 0 && len(p.found) > p.message.from:
		p.startMail() // it was joined to the diffs before it, and has no "From " line
	case p.message.open, p.message.quotes(s):
		return false
	case s.Has("From ") && atCommit(s):
		p.startMail()
	case atCommit(s):
		next := peekHeader(*s)
		p.startCommit(message{log: next.Has("Author: ") || next.Has("Merge: "), hg: s.Has("# HG "), indent: s.Indent()})
		// In a message, a line may start with a hash and be no commit.
		if c := readLog(*s); c.Author != "" || startsDiff(*next) || atStat(next) {
			p.describe(c)
		}
	default:
		return false
	}
	p.stray = strayText{apart: true}
	return true
}

func (p *parser) startMail() {
	p.startCommit(message{open: true, indent: p.s.Indent()})
	header, _ := transport.CutMail(strings.Join(messageLines(p.s, true), "\n") + "\n")
	p.describe(readMail(header, p.s))
}

// atSeparator reports whether s is at a "---" line that can end the message of
// a mail. One that more of a hunk follows is a removed line.
func atSeparator(s *transport.Scanner) bool {
	if !s.Has("---") || len(bytes.TrimRight(s.Line(), " \t\r")) != len("---") {
		return false
	}
	next := peekHeader(*s)
	if next.Has(" ") && !next.Blank() {
		return atStat(next)
	}
	return !next.Has("@@") && (!isChange(next) || isBullet(next.Line()) || atUnified(next))
}

func atStat(s *transport.Scanner) bool { return s.Has(" ") && statLine().MatchString(headerText(s)) }

// checkDiffstat warns if the last mail listed changed files and had no diff.
func (p *parser) checkDiffstat() {
	if p.diffstat > 0 {
		const text = "no diff follows this list of changed files: the mail may be truncated"
		p.found, p.diffstat = append(p.found, finding{warning: text, line: p.diffstat}), 0
		p.message.from = len(p.found)
	}
}

// closeMessage marks all that was found in the current mail as quoted.
func (p *parser) closeMessage() {
	for i := range p.found[p.message.from:] {
		p.found[p.message.from+i].quoted = true
	}
	p.message.open, p.message.from = false, len(p.found)
	p.series.forget()
}

// noteOwnDiff takes note of a diff under the header of git or Mercurial. A commit
// of theirs has no other kind, so bare diffs before its first are quotations.
// They put a blank line after the message, though: a diff that touches the one
// before it was added by hand.
func (p *parser) noteOwnDiff(touches bool) {
	m := &p.message
	if !m.own && (m.open || m.hg) && !touches {
		for i := range p.found[m.from:] {
			p.found[m.from+i].quoted = true
		}
	}
	m.own = true
}

// postpone returns err, which arose in the diff at s, unless that diff may yet
// turn out to be quoted. Then it keeps err for result.
func (p *parser) postpone(s *transport.Scanner, err error) error {
	syntax, ok := errors.AsType[*SyntaxError](err)
	if !ok || !p.message.open && s.Indent() == 0 {
		return err
	}
	if p.s.Offset() == s.Offset() {
		p.s.Next()
	}
	p.found = append(p.found, finding{err: err, line: s.Number(), indent: s.Indent(), quoted: p.message.quotes(s)})
	if p.message.open && p.message.overrun {
		p.closeMessage()
	}
	return p.budget.Charge(findingCost + len(syntax.Name) + len(syntax.Text))
}

// warnAt records a warning about the line at s.
func (p *parser) warnAt(s *transport.Scanner, text string) {
	p.found = append(p.found, finding{warning: text, line: s.Number(), quoted: p.message.quotes(s)})
	_ = p.budget.Charge(findingCost + len(text)) // a spent budget stops the parser at the next line
}

// noteEscapes warns once for each file that escapes were taken for content.
func (p *parser) noteEscapes() {
	if !p.lead.escapes {
		p.lead.escapes = true
		p.warnAt(&p.s, "the diff is in colour, and this line has further escapes that were taken for part of the file")
	}
}

// result returns what counts of all that was found.
func (p *parser) result() (*Patch, error) {
	p.checkDiffstat()
	p.addProjects()
	flush := slices.ContainsFunc(p.found, func(f finding) bool {
		return f.warning == "" && !f.quoted && f.indent == 0
	})
	deletes := slices.ContainsFunc(p.found, func(f finding) bool { return f.file != nil && f.file.Op == Delete })
	patch, commit := &Patch{}, -1
	for _, f := range p.found {
		if f.omitted != "" && deletes {
			// It may be where the deleted file has moved, which must not be lost.
			f.warning, f.file = "", &File{Op: Create, NewName: f.omitted, Binary: &Binary{}, Commit: max(commit, 0), Source: Source{Line: f.line}}
		}
		switch {
		case p.opts.Lenient && f.file != nil && !isNameless(f.file):
			commit = patch.add(&f, commit) // GNU patch knows nothing of quotations
		case f.quoted && f.warning != "":
		case f.quoted:
			f.warning = "passed over a diff that is quoted in a commit message"
		case flush && f.indent > 0:
			f.warning = "passed over an indented diff, since there are others that are not indented"
		case f.err != nil:
			return nil, f.err
		case f.file != nil:
			commit = patch.add(&f, commit)
		}
		if f.warning != "" && (!f.quoted || f.file != nil || f.err != nil) {
			patch.Warnings = append(patch.Warnings, Warning{Line: f.line, Text: f.warning})
		}
	}
	if len(patch.Files) > 1 && isNameless(patch.Files[0]) {
		return nil, &SyntaxError{Line: patch.Files[0].Source.Line, Text: p.orphanHunk()}
	}
	switch {
	case len(patch.Files) > 0, !p.hasText, p.needsNoDiff:
		return patch, nil
	case len(patch.Warnings) > 0:
		return nil, fmt.Errorf("%w: line %d: %s", ErrNoPatch, patch.Warnings[0].Line, patch.Warnings[0].Text)
	}
	return nil, ErrNoPatch
}

// add appends the file of f, and its commit unless that is last, the one that the
// file before it was found in. It returns the file's. The commits are numbered
// anew, since those of quoted diffs leave gaps.
func (p *Patch) add(f *finding, last int) int {
	found := f.file.Commit
	if found != last {
		c := *cmp.Or(f.commit, &Commit{})
		c.Number = len(p.Commits)
		p.Commits = append(p.Commits, c)
	}
	f.file.Commit = len(p.Commits) - 1
	p.Files = append(p.Files, f.file)
	return found
}

func isNameless(f *File) bool { return f.Format == Unified && f.OldName == "" && f.NewName == "" }
