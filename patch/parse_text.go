package patch

// This file walks the text around the diffs, and finds where each one starts.

import (
	"bytes"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/internal/names/reserved"
	"github.com/mkpatch/mkpatch/internal/sys/lazy"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

const refusedCombined = "a combined diff of a merge cannot be applied; " +
	"make one against a single parent, as git show --first-parent does"

// readPart reads all the diffs in one stretch of text.
func (p *parser) readPart(part *transport.Part) error {
	p.s = part.Scan(p.opts.KeepCR)
	p.lead, p.leadAt, p.passed, p.stray = preamble{}, 0, 0, strayText{apart: true}
	p.startCommit(message{open: part.Mail})
	if part.Skipped != "" {
		p.hasText = true
		p.warnAt(&p.s, "passed over a part of the mail that is not plain text: "+printable.Quote(part.Skipped))
		return p.budget.Charge(lineCost)
	}
	p.hasText = p.hasText || part.Mail
	if part.Header != nil {
		p.describe(readMail(*part.Header, p.s))
	}
	for !p.s.Done() {
		p.s.Sniff()
		if err := p.chargeText(); err != nil {
			return err
		}
		at := p.s
		p.file = nil
		var err error
		if read := p.reader(); read != nil {
			p.hasText = true
			err = p.finishDiff(read())
		} else {
			err = p.readText()
			p.s.Next()
		}
		if err != nil {
			if err := p.postpone(&at, err); err != nil {
				return err
			}
		}
	}
	p.file = nil
	if err := p.endPreamble(); err != nil {
		return p.postpone(&p.lead.at, err)
	}
	return nil
}

// reader returns the method that reads the diff at the current line, if one
// starts there.
func (p *parser) reader() func() error {
	switch s := &p.s; {
	case s.Offset() < p.passed:
		return nil
	case s.Has("diff --git "):
		return p.readGit
	case atHeader(s):
		return p.readPlain
	case atNormal(s):
		return p.readNormal
	case p.atHunk(s) && len(p.found) == 0, (p.atHunk(s) || atContextHunk(s)) && p.lead.index != "":
		return p.readNameless
	}
	if read := p.fossilReader(); read != nil {
		return read
	}
	return p.noticeReader()
}

// startsDiff reports whether a diff starts at s, with whatever damage.
func startsDiff(s transport.Scanner) bool {
	s.Sniff()
	return s.Has("diff -") || s.Has("Index: ") || atUnified(&s) || atContext(&s)
}

var placeholder = lazy.Regexp(`^@@\w+@@`)

// atHunk reports whether a unified hunk starts at s. Without numbers on its "@@"
// line, and for GNU patch, it takes a change to tell it from text.
func (p *parser) atHunk(s *transport.Scanner) bool {
	if !s.Has("@@") || s.Has("@@@") || placeholder().Match(s.Line()) {
		return false
	}
	next := *peekHeader(*s)
	for n := 0; n < maxLookahead && (next.Has(" ") || next.Has("\t") || next.Blank()); n++ {
		next.Next()
	}
	return parseHunkHeader(s.Line()).numbered && !p.opts.Lenient || isChange(&next) && !atUnified(&next)
}

// leadsToHunk reports whether a header and a hunk follow the line at s, with no
// other diff or commit between.
func leadsToHunk(s *transport.Scanner) bool {
	h, ok := findHeader(*peekHeader(*s))
	return ok && !h.hunk.Has("@@@")
}

// readNameless reads hunks that come without a header. Unless an "Index:" line
// names their file, result accepts them only if there is no other.
func (p *parser) readNameless() error {
	f := p.begin(Unified)
	f.OldName, f.NewName = p.lead.index, p.lead.index
	if p.dialect.perforce {
		p.warnAt(&p.s, refusedPerforce)
	}
	err := p.readHunks()
	if len(f.Hunks) == 0 {
		p.file = nil
	}
	return err
}

// begin starts a File at the current line.
func (p *parser) begin(format Format) *File {
	p.lead.first = p.s
	p.file = &File{Format: format, Source: Source{Line: p.s.Number()}}
	p.body.ended = endedSides{}
	return p.file
}

// finishDiff records the diff that was just read, unless err says otherwise.
func (p *parser) finishDiff(err error) error {
	lead, f, start := p.lead, p.file, p.leadAt
	if err == nil && f != nil && strings.Contains(f.OldName+f.NewName, "\x00") {
		err = p.errorAt(&lead.first, "a file name has a NUL in it")
	}
	if f != nil && f.Source.Lead == nil && err == nil {
		f.Source.Lead = p.s.Since(p.leadAt)
	}
	p.lead, p.leadAt, p.owner = preamble{}, p.s.Offset(), f
	p.restartStray(f, &lead)
	if err != nil || f == nil {
		p.owner = nil
		return err
	}
	if f.Format == Git || p.message.hg && mercurialCommand().MatchString(lead.command) {
		p.noteOwnDiff(lead.first.Offset() == start)
	}
	if f.Source.EndLine = p.s.Number(); !p.s.Done() {
		f.Source.EndLine--
	}
	f.Hunks, p.spareHunks = slices.Clone(f.Hunks), f.Hunks[:0]
	f.Commit, p.diffstat = p.series.use(f), 0
	if strings.Contains(f.OldName+f.NewName, `\`) {
		header := p.s.Since(0)[lead.first.Offset() : start+len(f.Source.Lead)]
		f.Source.Backslash = !bytes.Contains(header, []byte(` "`))
	}
	f.Source.CRLF = f.Source.CRLF || p.s.CRLF() && !p.opts.KeepCR
	p.found = append(p.found, finding{
		file: f, line: f.Source.Line, indent: p.s.Indent(), quoted: p.message.quotes(&p.s),
		commit: p.commit, project: p.dialect.project,
	})
	return p.budget.Charge(fileCost + 2*(len(f.OldName)+len(f.NewName)) + len(f.OldVersion) + len(f.NewVersion))
}

// readText takes note of a line that starts no diff.
func (p *parser) readText() error {
	s := &p.s
	if s.Blank() || len(bytes.Trim(s.Line(), "\x00\x1a")) == 0 { // padding, or the end mark of DOS
		p.stray.gap()
		p.hasText = p.hasText || s.Coloured()
		return nil
	}
	if s.Offset() < p.passed {
		return nil
	}
	first := !p.hasText
	p.hasText = true
	p.needsNoDiff = p.needsNoDiff || first && s.Has(reserved.RecordMagic)
	if known, err := p.readDialect(); known {
		return err
	}
	if err := p.refuse(first); err != nil {
		return err
	}
	if isLead, err := p.readPreamble(); isLead || err != nil {
		return err
	}
	if p.readMessageLine() {
		return nil
	}
	return p.readStray()
}

// refuse returns an error if the current line is the remains of a diff, or
// starts one that cannot be read. first says that no text precedes it.
func (p *parser) refuse(first bool) error {
	switch s := &p.s; {
	case (s.Has("diff --cc ") || s.Has("diff --combined ")) && !leadsToHunk(s), s.Has("@@@ -"):
		return p.unsupported(refusedCombined)
	case p.atHunk(s), atContextHunk(s), s.Has("GIT binary patch") && atPayload(peekHeader(*s)):
		return p.errorf("%s", p.orphanHunk())
	case s.Has("```diff") && p.opts.Recount && len(p.found) > 0 && p.sequelAt(*peekHeader(*s)).kind == changeIsLost:
		return p.errorf("%s", p.orphanHunk())
	case brokenNormal(*s, first || p.lead.command != ""):
		return p.errorf("the lines of the hunk %s are missing or malformed", quoteLine(s))
	case (s.Has("old mode ") || s.Has("new mode ") || s.Has("similarity ")) && atGitField(s) && !p.opts.Lenient:
		return p.orphanField()
	case (first || p.lead.command != "") && isEdCommand(s.Line()):
		return p.unsupported("ed scripts and RCS diffs are not applied; make the patch with diff -u")
	case len(p.found) > 0 && !p.stray.apart && cutHeader(s) && !p.opts.Lenient:
		return p.errorf(cutInHeader)
	case p.message.open && p.message.indent > 0 && s.Has("Content-Transfer-Encoding: quoted-printable"):
		return p.unsupported("this quoted-printable mail is indented among other text; save it as a file of its own")
	case bytes.IndexByte(s.Line(), 0) >= 0 && (!p.opts.Lenient || bytes.Contains(s.Line(), []byte("@\x00"))):
		return p.errorf("binary data or text in another encoding stands outside any diff")
	}
	return nil
}

// cutHeader reports whether the text ends in what can only be the start of a
// header.
func cutHeader(s *transport.Scanner) bool {
	line := headerText(s)
	if line == "" || atEnvelope(s) {
		return false
	}
	if s.Has("--- ") || s.Has("*** ") {
		next := peekHeader(*s)
		return next.Done() && !atRule(s) || next.Unterminated() && len(bytes.Trim(next.Line(), "+-")) == 0
	}
	if !s.Unterminated() {
		return false
	}
	for _, start := range []string{"diff --git ", "Index: ", "index ", "--- ", "***************", "@@ -", "Binary files "} {
		if strings.HasPrefix(start, line) || strings.HasPrefix(line, start) {
			return true
		}
	}
	return false
}

var edCommand = lazy.Regexp(`^(\d+(,\d+)?[acd]|[ad]\d+ \d+|[acd]\d+)$`)

func isEdCommand(line []byte) bool {
	const longest = 24
	return len(line) <= longest && len(bytes.Trim(line, "0123456789acd, ")) == 0 && edCommand().Match(line)
}
