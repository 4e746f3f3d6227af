package patch

// This file warns of the lines outside any diff that may tell of a change.

import (
	"bytes"
	"strings"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// strayText finds the notices of diff -r. They may be in any language, so all
// lines count that touch one of its diffs with no blank line between.
type strayText struct {
	apart     bool                // there has been a gap since the last diff
	recursive bool                // the last diff is from diff -r, and there has been none
	longLine  bool                // the line before is an added one that a mailer would wrap
	pending   []transport.Scanner // the lines since the last gap, in case such a diff follows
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
	if lead.recursive {
		for _, s := range t.pending {
			p.warnAt(&s, notApplied+quoteLine(&s))
		}
	}
	*t = strayText{recursive: lead.recursive || t.recursive && lead.command == "", pending: t.pending[:0]}
	if f != nil && len(f.Hunks) > 0 {
		runs := f.Hunks[len(f.Hunks)-1].Runs
		last := runs[len(runs)-1]
		t.longLine = last.Op == hunk.Insert && len(lastLineOf(last.Text)) >= shortestWrapped
	}
}

var (
	knownNotice = lazyRegexp(`^(Only in .+: |File .+ is a .+ while file |Symbolic links .+ differ$|Common subdirectories: ` +
		`|diff: .+: |Submodule .+ contains |\* Unmerged path |cvs (diff|server): .*no comparison|=== renamed )`)
	garbledHeader = lazyRegexp(`^[^\pL\d]+diff --git |@ ?-\d+(,\d+)? +\+\d+(,\d+)? ?@`)
)

// The cheap tests in these two spare most lines the regular expression.

func isKnownNotice(line []byte) bool {
	return strings.IndexByte("OFSCd*c=", line[0]) >= 0 && knownNotice().Match(line)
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
	case atFence(*s), s.Has("--"):
		t.gap()
	case isGarbledHeader(line) && !t.apart:
		return p.errorf("malformed header %s", quoteLine(s))
	case isGarbledHeader(line):
		p.warnAt(s, "passed over a diff that is quoted or garbled: "+quoteLine(s))
	case isEdCommand(line) && line[0] <= '9':
		p.warnAt(s, "passed over what may be an ed script: "+quoteLine(s))
	case t.recursive, isKnownNotice(line), !t.apart && isChange(s) && !isBullet(line):
		p.warnAt(s, notApplied+quoteLine(s))
	case wrapped:
		p.warnAt(s, "taken for text, though it may be the wrapped end of the line before: "+quoteLine(s))
	case len(t.pending) < maxPending:
		t.pending = append(t.pending, *s)
	}
	return nil
}
