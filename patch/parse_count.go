package patch

// This file acts on the end of a unified hunk, and says what is wrong where its
// counts and its lines disagree.

import (
	"bytes"
	"path"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/lazy"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

const cutInHeader = "the patch is truncated: it ends in the middle of a header"

// endHunk is called after the hunk whose first line is at header. It reports
// whether the file has another, and moves there if so.
func (p *parser) endHunk(header *transport.Scanner) (more bool, err error) {
	q := p.sequelAfter(p.s)
	if q.kind == listFollows && !p.body.closed() {
		q.kind = changeIsLost
	}
	switch {
	case q.surplus && p.message.overrun && p.message.open:
		return false, p.errorf("the hunk at line %d runs into the end of the commit message", header.Number())
	case q.kind == hunkFollows:
		p.s = q.at
		return true, nil
	case q.kind == hunkIsParted && !q.surplus:
		return false, p.miscounted(&q.at, p.s, "other text cuts this hunk off from the one at line %d", header.Number())
	case q.kind == hunkIsParted:
		return false, p.miscounted(&p.s, p.s, "the hunk at line %d has more lines than its header counts", header.Number())
	case q.kind == changeIsLost && q.at.Has("-") && cutHeader(&q.at):
		return false, p.errorAt(&q.at, cutInHeader)
	case q.kind == changeIsLost && p.opts.Recount:
		return false, p.errorAt(&q.at, "other text cuts this line off from the hunk at line %d", header.Number())
	case q.kind == changeIsLost:
		return false, p.miscounted(&q.at, p.s, "the hunk at line %d has more lines than its header counts", header.Number())
	case q.kind == listFollows:
		p.warnAt(&q.at, "taken for text and not for more of the hunk before it: "+quoteLine(&q.at))
	default:
		p.passed = q.passed
	}
	return false, nil
}

// shortHunk explains why the current line cannot be the next of a hunk that
// still lacks some old and new lines.
func (p *parser) shortHunk(header *transport.Scanner, old, new int) error {
	const lacks = "the hunk at line %d lacks %d old and %d new lines"
	var cause string
	switch {
	case p.s.Done():
		return p.miscounted(&p.s, p.s, "the patch is truncated or miscounted: "+lacks, header.Number(), old, new)
	case p.s.Has("\u00a0"):
		cause = "a web page or a mailer has made its spaces non-breaking"
	case byWords(p.s):
		cause = "a diff by words cannot be applied"
	case p.kindAt(&p.s) == textLine && isChange(peekHeader(p.s)):
		cause = "a long line may have been wrapped"
	default:
		return p.miscounted(&p.s, p.s, lacks+" before %s", header.Number(), old, new, quoteLine(&p.s))
	}
	return p.errorf(lacks+" before %s; %s", header.Number(), old, new, quoteLine(&p.s), cause)
}

// byWords reports whether the lines at s, which lack markers, look like those
// of git diff --word-diff.
func byWords(s transport.Scanner) bool {
	const lookahead = 20
	if startsDiff(s) || s.Has("@@") {
		return false
	}
	for range lookahead {
		if string(s.Line()) == "~" || hasWordMarks(s.Line()) {
			return true
		}
		s.Next()
	}
	return s.Coloured()
}

func hasWordMarks(text []byte) bool {
	has := func(mark string) bool { return bytes.Contains(text, []byte(mark)) }
	return has("[-") && has("-]") || has("{+") && has("+}")
}

// checkOverrun makes sure that the counts of h have not taken in what follows it.
func (p *parser) checkOverrun(header *transport.Scanner, h hunk.Hunk) error {
	if p.s.Has("@@") && swallowedHeader(h.Runs) || p.swallowedSignature(h.Runs) {
		return p.miscounted(&p.s, p.s, "the hunk at line %d counts more lines than it has, and runs into what follows it", header.Number())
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

// swallowedSignature reports whether a hunk in a mail ends in the "-- " line
// under which git writes its version.
func (p *parser) swallowedSignature(runs []hunk.Run) bool {
	last := runs[len(runs)-1]
	return p.message.mail && last.Op == hunk.Delete && string(lastLineOf(last.Text)) == "- " && !isChange(&p.s) && version().Match(p.s.Line())
}

// breakJoinedLine reports whether the line at s ends in the first line of the
// next header, as when a patch without a final newline was joined to another.
// If so, it makes two lines of it.
func (p *parser) breakJoinedLine(s *transport.Scanner) bool {
	tail := p.joinedCommand(s)
	if tail == nil {
		tail = joinedName(s)
	}
	return tail != nil && s.BreakBefore(tail)
}

// gluedGitLine finds a whole "diff --git" line directly after a word or a bracket.
var gluedGitLine = lazy.Regexp(`^.(.*[^\\])?[\w;)}\]]diff --git a/\S+ b/\S+$`)

// joinedCommand returns the end of the line at s, if that is the "diff" line
// which the header or hunk after it lacks.
func (p *parser) joinedCommand(s *transport.Scanner) []byte {
	at := bytes.LastIndex(s.Line(), []byte("diff -"))
	if at <= 0 {
		return nil
	}
	tail, next := s.Line()[at:], peekHeader(*s)
	glued := gluedGitLine().Match(s.Line())
	switch {
	case glued && pastBlanksAfter(*s).Has("@@") && !p.goesOn(pastBlanksAfter(*s)):
		return tail
	case !atGitField(next) && !atUnified(next):
		return nil
	case p.file.Format == Git || p.lead.command != "":
	case !isChange(s) || !glued && !atGitField(next):
		return nil // A diff without a "diff" line can end in one that it adds to a patch.
	}
	if h, ok := findHeader(*next); ok && h.new != nil && isChange(h.new) {
		if name := nameOn(h.new); name != absentName && !bytes.Contains(tail, []byte(path.Base(name))) {
			return nil
		}
	}
	return tail
}

// goesOn reports whether the hunk at s is plainly the next of the diff being read: it starts
// further down, and that diff has hashes, which would show if it were another file's.
func (p *parser) goesOn(s *transport.Scanner) bool {
	next := parseHunkHeader(s.Line())
	return p.file.NewHash != "" && next.numbered && next.old.linesBefore(next.old.count()) > p.oldEnd
}

// joinedName returns the end of the change at s, if that is the "---" line which
// the "+++" line and the hunk after it lack.
func joinedName(s *transport.Scanner) []byte {
	at := bytes.LastIndex(s.Line(), []byte("--- "))
	if at <= 1 || !isChange(s) {
		return nil
	}
	tail, next := s.Line()[at:], peekHeader(*s)
	if !next.Has("+++ ") || !peekHeader(*next).Has("@@") || !sameFile(string(mistypedName().FindSubmatch(tail)[2]), nameOn(next)) {
		return nil
	}
	return tail
}

// lastLineOf returns the last line of text without its newline.
func lastLineOf(text []byte) []byte { return bytes.TrimSuffix(lines.Last(text), []byte{'\n'}) }
