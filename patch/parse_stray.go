package patch

// This file warns of the lines outside any diff that may tell of a change.

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/sys/lazy"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// strayText finds the notices of diff -r. They may be in any language, so a line
// counts if it touches one of its diffs and names a directory that was compared.
type strayText struct {
	apart    bool                // there has been a gap since the last diff
	roots    []string            // the directories of the last diff, if it is from diff -r and there has been none
	longLine bool                // the line before is an added one that a mailer would wrap
	pending  []transport.Scanner // the lines since the last gap, in case such a diff follows
}

const (
	notApplied = "not applied: "
	// maxPending bounds the memory for prose that no diff follows.
	maxPending = 1000
	// shortestWrapped is the least that wrapping at 72 columns usually leaves.
	shortestWrapped = 60
)

func (t *strayText) gap() { *t = strayText{apart: true, pending: t.pending[:0]} }

// restartStray is called at the end of the diff f, which lead preceded.
func (p *parser) restartStray(f *File, lead *preamble) {
	t := &p.stray
	roots := t.roots
	if lead.command != "" {
		roots = nil
	}
	if lead.recursive && f != nil {
		roots = []string{rootOf(f.OldName), rootOf(f.NewName)}
		for _, s := range t.pending {
			if namesRoots(headerText(&s), roots) {
				p.warnAt(&s, notApplied+quoteLine(&s))
			}
		}
	}
	*t = strayText{roots: roots, pending: t.pending[:0]}
	if f != nil && len(f.Hunks) > 0 {
		runs := f.Hunks[len(f.Hunks)-1].Runs
		last := runs[len(runs)-1]
		t.longLine = last.Op == hunk.Insert && len(lastLineOf(last.Text)) >= shortestWrapped
	}
}

func rootOf(name string) string {
	root, _, _ := strings.Cut(strings.TrimLeft(name, "/"), "/")
	return root
}

// namesRoots reports whether line names directories as the notices of diff -r do
// in any language: one before a colon, as in "Nur in old/src: x.c", or both.
func namesRoots(line string, roots []string) bool {
	paths := 0
	for word := range strings.FieldsSeq(strings.ReplaceAll(line, " :", ":")) {
		word = strings.TrimLeft(word, `/'"«“„`)
		for _, root := range slices.Compact(slices.Clone(roots)) {
			rest, ok := strings.CutPrefix(word, root)
			if !ok || root == "" || rest == "" || rest[0] < utf8.RuneSelf && strings.IndexByte(`/:'"`, rest[0]) < 0 {
				continue
			}
			if paths++; paths > 1 || strings.ContainsAny(rest, ":：") && !lineOfFile().MatchString(rest) {
				return true
			}
		}
	}
	return false
}

var (
	knownNotice = lazy.Regexp(`^(Only in .+: |File .+ is a .+ while file |Symbolic links .+ differ$|Common subdirectories: ` +
		`|diff: .+: |Submodule .+ contains |\* Unmerged path |cvs (diff|server): .*no comparison)`)
	lineOfFile    = lazy.Regexp(`:\d+:`) // as in a compiler's message
	garbledHeader = lazy.Regexp(`^[^\pL\d]+diff --git |@ ?-\d+(,\d+)? +\+\d+(,\d+)? ?@`)
)

// The cheap tests in these two spare most lines the regular expression.

func isKnownNotice(line []byte) bool {
	return strings.IndexByte("OFSCd*c", line[0]) >= 0 && knownNotice().Match(line)
}

func isGarbledHeader(line []byte) bool {
	return (bytes.IndexByte(line, '@') >= 0 || bytes.Contains(line, []byte("diff --git "))) && garbledHeader().Match(line)
}

// readStray takes note of a line that is no part of a diff or of its preamble.
func (p *parser) readStray() error {
	s, t := &p.s, &p.stray
	wrapped := t.longLine
	t.longLine = false
	const longest = 4 << 10
	switch line := s.Line()[:min(len(s.Line()), longest)]; {
	case atFence(*s), s.Has("--"), atRule(s):
		t.gap()
	case isGarbledHeader(line) && bytes.IndexByte(line, '@') < 0 && leadsToDiffOf(lastWord(string(line)), *peekHeader(*s)):
		// The rest of that header is whole.
	case isGarbledHeader(line) && p.opts.Lenient: // No change follows, or the hunk before would have lost it.
	case isGarbledHeader(line) && !t.apart:
		err := p.syntaxError(s, "malformed header %s", quoteLine(s))
		err.Recountable = s.Has("#") && !p.opts.Recount
		return err
	case isGarbledHeader(line):
		p.warnAt(s, "passed over a diff that is quoted or garbled: "+quoteLine(s))
	case isEdCommand(line) && line[0] <= '9':
		p.warnAt(s, "passed over what may be an ed script: "+quoteLine(s))
	case isKnownNotice(line), t.roots != nil && namesRoots(string(line), t.roots),
		!t.apart && isChange(s) && !isBullet(line), atGitField(s) && bytes.Contains(line, []byte(" file mode ")):
		p.warnAt(s, notApplied+quoteLine(s))
	case wrapped && !s.Has("#") && !atGitField(s):
		p.warnAt(s, "taken for text, though it may be the wrapped end of the line before: "+quoteLine(s))
	case len(t.pending) < maxPending:
		t.pending = append(t.pending, *s)
	}
	return nil
}
