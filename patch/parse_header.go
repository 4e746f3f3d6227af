package patch

// This file finds the header of a diff in what editing has left of it. A header
// is the lines that name a file before a hunk: one is enough, their order does
// not matter, and text may stand between them.

import (
	"bytes"
	"cmp"
	"path"
	"strings"

	"github.com/mkpatch/mkpatch/internal/sys/lazy"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// A header holds the lines that lead up to a first hunk. Those that it does not
// have are nil.
type header struct {
	old, new *transport.Scanner
	mistyped *transport.Scanner  // such as "-- a/x" or "+++b/x"
	fields   []transport.Scanner // git's, such as "new file mode"
	hunk     transport.Scanner
	tidy     bool // it has no other lines
}

func (h *header) named() bool { return h.old != nil || h.new != nil || h.mistyped != nil }

// maxHeaderLines is how far a header may be from its first hunk.
const maxHeaderLines = 40

// findHeader reads from s to the next hunk. It fails at a line that starts
// another diff or commit, and at one that may be a change.
func findHeader(s transport.Scanner) (h header, ok bool) {
	h.tidy = true
	starred := false // the old name is a context diff's, so "---" gives the new
	worded := false  // there has been text, which a list may belong to
	for range maxHeaderLines {
		line := s
		if !line.Has("@@") { // a CR after its heading is the file's, and no damage
			line.Realign()
		}
		switch {
		case line.Has("@@"), atContextHunk(&line), line.Has(contextRule) && starred:
			h.hunk = line
			return h, true
		case line.Has("*** ") && isName(&line) && h.new == nil:
			h.old, starred = &line, true
		case line.Has("--- ") && isName(&line) && starred && !atUnified(&line):
			h.new = &line
		case line.Has("--- ") && isName(&line) && (h.old == nil || h.new == nil || h.new.Offset() < h.old.Offset()):
			h.old, starred = &line, false
		case line.Has("+++ ") && isName(&line):
			h.new = &line
		case atGitField(&line):
			h.fields = append(h.fields, line)
		case isMistypedName(&line, &h):
			h.mistyped = &line
		case h.new != nil && worded && isListItem(line.Line()):
		case line.Done(), isChange(&line), startsDiff(line), atCommit(&line), atFence(line), isNotice(&line):
			return h, false
		default:
			h.tidy, worded = false, worded || !line.Blank() && line.Indent() == 0
		}
		if s = line; !isHeaderLine(&line) {
			s.Sniff() // text says nothing of the next line's damage
		}
		s.Next()
	}
	return h, false
}

func isHeaderLine(s *transport.Scanner) bool { return isChange(s) || s.Has("*** ") || atGitField(s) }

// isName reports whether the "---", "+++" or "***" line at s has a name on it.
func isName(s *transport.Scanner) bool {
	_, isRange := contextRange(s, string(s.Line()[:len("--- ")]))
	return len(bytes.TrimSpace(s.Line()[len("--- "):])) > 0 && !isRange && !atEnvelope(s)
}

var mistypedName = lazy.Regexp(`^([-+*]+)\s*(\S*)`)

// isMistypedName reports whether the line at s, which could be a change, is a
// line of the header h with a wrong marker. It has to name the same file as the
// line next to it, or a path as that does, or be the bare marker.
func isMistypedName(s *transport.Scanner, h *header) bool {
	if !isChange(s) || h.old != nil && h.new != nil {
		return false
	}
	other := h.new
	for _, line := range []*transport.Scanner{h.old, h.mistyped} {
		if line != nil {
			other = line
		}
	}
	if other == nil {
		other = peekHeader(*s)
	}
	m, o := mistypedName().FindStringSubmatch(headerText(s)), mistypedName().FindStringSubmatch(headerText(other))
	switch {
	case o == nil || len(m[1]) < 2 && len(o[1]) < 3:
		return false
	case m[2] == "":
		return len(m[1]) == 3 && len(o[1]) == 3 && m[1] != o[1]
	}
	return sameFile(m[2], o[2]) || len(m[1]) > 1 && len(o[1]) > 1 && strings.Contains(m[2], "/") && strings.Contains(o[2], "/")
}

// sameFile reports whether two names look like the sides of one diff, as
// "a/x.c.orig" and "b/x.c" do.
func sameFile(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	x, y := path.Base(a), path.Base(b)
	return a == absentName || b == absentName || strings.HasPrefix(x, y) || strings.HasPrefix(y, x)
}

// atHeader reports whether a diff without a "diff --git" line starts at s.
func atHeader(s *transport.Scanner) bool {
	if !isHeaderLine(s) {
		return false
	}
	if atUnified(s) || atContext(s) {
		return true
	}
	h, ok := findHeader(*s)
	// Text before a whole header is no part of it, though it may look like one.
	whole := h.old != nil && h.new != nil && h.old.Offset() > s.Offset() && h.new.Offset() > s.Offset()
	return ok && h.named() && (h.tidy || !whole)
}

// atNextHeader reports whether the line at s, which starts with "+" or "-",
// starts a header and is no change.
func (p *parser) atNextHeader(s *transport.Scanner) bool {
	if h, ok := findHeader(*s); ok {
		// With context between them, these are the last lines of a hunk and the next hunk.
		return h.named() && (h.tidy || h.new != nil && (sameSides(&h) || pastBlanksAfter(*s).Has("@@")) || namesPath(s))
	}
	if !atUnified(s) {
		next := pastBlanksAfter(*s) // GNU patch passes over half a header, too
		return p.opts.Lenient && namesPath(s) && (next.Done() || startsDiff(*next))
	}
	next := peekHeader(*s)
	return peekHeader(*next).Done() || sameSides(&header{old: s, new: next})
}

func pastBlanksAfter(s transport.Scanner) *transport.Scanner {
	s.Next()
	s = pastBlanks(s)
	return &s
}

func nameOn(s *transport.Scanner) string { return mistypedName().FindStringSubmatch(headerText(s))[2] }

func sameSides(h *header) bool {
	return h.old != nil && sameFile(nameOn(h.old), nameOn(h.new))
}

// namesPath reports whether s is at a "---" or "+++" line whose first word is a
// path, as that of a removed comment "-- text" seldom is.
func namesPath(s *transport.Scanner) bool {
	return (s.Has("--- ") || s.Has("+++ ")) && strings.Contains(nameOn(s), "/")
}

// readNames reads the names in h, and moves to its hunk. A side that no line
// names is left empty.
func (p *parser) readNames(h *header) (old, new nameLine, err error) {
	lines := [2]*transport.Scanner{h.old, h.new}
	if m := h.mistyped; m != nil && nameOn(m) != "" && (h.old == nil || h.new == nil) {
		if h.old == nil && (h.new != nil || m.Has("-")) {
			lines[0] = m
		} else {
			lines[1] = m
		}
	}
	var texts [2]string
	var last *transport.Scanner
	for i, s := range lines {
		if s == nil {
			continue
		}
		if p.s = *s; len(s.Line()) > maxHeader {
			return old, new, p.errorf("overlong header %s", quoteLine(s))
		}
		if err := p.chargeText(); err != nil {
			return old, new, err
		}
		if texts[i] = afterMarker(s); last == nil || s.Offset() > last.Offset() {
			last = s
		}
	}
	if old, new = parseNames(texts[0], texts[1], cmp.Or(p.file.NewName, p.lead.index)); old.null && new.null {
		return old, new, p.errorf("both sides are /dev/null")
	}
	if p.s = h.hunk; p.opts.Lenient && last != nil {
		p.s.TakeCRsFrom(*last) // as GNU patch does, in a patch of mixed line ends
	}
	return old, new, nil
}

func afterMarker(s *transport.Scanner) string {
	return strings.TrimLeft(strings.TrimLeft(headerText(s), "-+*"), " \t")
}

// pairAt returns the header of the two name lines at s, which no hunk follows.
func pairAt(s transport.Scanner) header {
	second := peekHeader(s)
	h := header{old: &s, new: second, hunk: *second, tidy: true}
	h.hunk.Next()
	return h
}

// readPlain reads a diff that has no "diff --git" line.
func (p *parser) readPlain() error {
	f := p.begin(Unified)
	h, ok := findHeader(p.s)
	if !ok {
		h = pairAt(p.s)
	}
	old, new, err := p.readNames(&h)
	if err != nil {
		return err
	}
	p.setNames(old, new)
	if f.OldName == "" && f.NewName == "" && (old.null || new.null) {
		f.OldName, f.NewName = p.lead.index, p.lead.index
	}
	if !ok {
		return p.withoutHunks(old, new)
	}
	if err := p.readHunks(); err != nil {
		return err
	}
	if len(f.Hunks) == 0 { // none of them changes anything
		p.file = nil
		return nil
	}
	if err := p.inferOp(old, new); err != nil {
		return err
	}
	return p.readStrayFields(h.fields)
}

// readStrayFields reads what is left of a git header before the current diff.
// The lines may be those of a diff that was taken out, so they count only where
// they agree with this one.
func (p *parser) readStrayFields(fields []transport.Scanner) error {
	f, end := p.file, p.s
	defer func() { p.file, p.s = f, end }()
	var h gitHeader
	stated := &File{OldName: f.OldName, NewName: f.NewName}
	p.file = stated
	for _, p.s = range fields {
		if p.opts.Lenient && !p.s.Has("index ") {
			continue // GNU patch reads them only under "diff --git"
		}
		if err := p.readGitField(&h); err != nil {
			return err
		}
		if stated.Op == Rename || stated.Op == Copy {
			return p.orphanField()
		}
	}
	if stated.Op != f.Op && stated.Op != Modify {
		p.warnAt(&fields[0], notApplied+quoteLine(&fields[0]))
		return nil
	}
	f.SetModes(stated.OldMode, stated.NewMode)
	f.OldHash, f.NewHash = stated.OldHash, stated.NewHash
	dropFalseHashes(f)
	return nil
}

func (p *parser) orphanField() error {
	return p.errorf(`%s belongs to no file: the "diff --git" line is missing, or other text cuts it off`, quoteLine(&p.s))
}
