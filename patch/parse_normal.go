package patch

import (
	"bytes"
	"path"
	"strings"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// A normalCommand is a line such as "4,5c3".
type normalCommand struct {
	old, new       numberPair
	removed, added int
}

func parseNormalCommand(line []byte) (c normalCommand, ok bool) {
	if c.old, line, ok = cutPair(line); !ok || len(line) == 0 {
		return c, false
	}
	verb := line[0]
	if c.new, line, ok = cutPair(line[1:]); !ok || len(bytes.TrimRight(line, " \r")) > 0 {
		return c, false
	}
	c.removed, c.added = c.old.span(), c.new.span()
	ok = c.removed > 0 && c.added > 0
	switch verb {
	case 'a':
		c.removed = 0
		return c, ok && c.old.single
	case 'd':
		c.added = 0
		return c, ok && c.new.single
	}
	return c, ok && verb == 'c'
}

// atNormal reports whether s is at a hunk in normal format.
func atNormal(s *transport.Scanner) bool {
	if _, ok := parseNormalCommand(s.Line()); !ok {
		return false
	}
	next := peekHeader(*s)
	return next.Has("<") || next.Has(">")
}

// brokenNormal reports whether s is at a command in normal format that its
// lines do not follow. Unless a diff is due, it could also be a short hash.
func brokenNormal(s transport.Scanner, due bool) bool {
	const lookahead = 3
	if _, ok := parseNormalCommand(s.Line()); !ok {
		return false
	}
	for range lookahead {
		s.NextHeader()
		_, command := parseNormalCommand(s.Line())
		if s.Has("< ") || s.Has("> ") || command || due && s.Done() {
			return true
		}
	}
	return false
}

// readNormal reads a diff in normal format. Only the lines before it can name
// its file.
func (p *parser) readNormal() error {
	f := p.begin(Normal)
	if f.OldName, f.NewName = p.lead.index, p.lead.index; p.lead.recursive && p.lead.index == "" {
		f.OldName, f.NewName = commandOperands(p.lead.command)
	}
	if before := lastLineOf(p.s.Since(p.leadAt)); bytes.HasPrefix(before, []byte("< ")) || bytes.HasPrefix(before, []byte("> ")) {
		return p.errorf("the lines before this one belong to no hunk")
	}
	for {
		c, ok := parseNormalCommand(p.s.Line())
		if !ok {
			break
		}
		if err := p.readNormalHunk(c); err != nil {
			return err
		}
	}
	if p.s.Has("<") || p.s.Has(">") || p.s.Has("---") && peekHeader(p.s).Has(">") {
		return p.errorf("the hunk before this line has more lines than its ranges count")
	}
	if line := p.s.Line(); p.s.Unterminated() && len(line) > 0 && len(bytes.Trim(line, "0123456789,acd")) == 0 {
		return p.errorf(cutInHeader)
	}
	return nil
}

func (p *parser) readNormalHunk(c normalCommand) error {
	at := p.s
	p.body.begin(p.s.Room())
	p.s.Next()
	if err := p.readNormalSide(&at, hunk.Delete, '<', c.removed); err != nil {
		return err
	}
	if c.removed > 0 && c.added > 0 {
		if !p.s.Has("---") {
			return p.misplacedLine(&at)
		}
		p.s.Next()
	}
	if err := p.readNormalSide(&at, hunk.Insert, '>', c.added); err != nil {
		return err
	}
	return p.addHunk(&at, hunk.Hunk{
		OldStart: c.old.linesBefore(c.removed),
		NewStart: c.new.linesBefore(c.added),
		Runs:     p.body.end(),
	})
}

func (p *parser) readNormalSide(header *transport.Scanner, op hunk.Op, want byte, n int) error {
	for range n {
		if marker, ok := twoByteMarker(p.s.Line()); !ok || marker != want {
			return p.misplacedLine(header)
		}
		if err := p.takeLine(op, 2); err != nil {
			return err
		}
	}
	return nil
}

// commandOperands returns the two files at the end of a line such as
// "diff -r old/x new/x". It returns none unless their base names agree.
func commandOperands(command string) (old, new string) {
	rest, new := cutLastWord(command)
	_, old = cutLastWord(rest)
	if path.Base(old) != path.Base(new) {
		return "", ""
	}
	return old, new
}

func cutLastWord(s string) (rest, word string) {
	sep := " "
	if strings.HasSuffix(s, `"`) {
		sep = ` "`
	}
	i := strings.LastIndex(s, sep)
	if i < 0 {
		return "", ""
	}
	return s[:i], unquotedName(s[i+1:])
}
