package patch

import (
	"bytes"
	"strings"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// atUnified reports whether s is at a "---" line that a "+++" line follows.
func atUnified(s *transport.Scanner) bool {
	return s.Has("--- ") && peekHeader(*s).Has("+++ ")
}

// readUnified reads a diff that starts with its "---" line, or with an "index"
// line before that.
func (p *parser) readUnified() error {
	f := p.begin(Unified)
	if rest, ok := strings.CutPrefix(headerText(&p.s), "index "); ok {
		if err := p.readIndex(rest); err != nil {
			return err
		}
		p.s.NextHeader()
	}
	old, new, err := p.readNames()
	if err != nil {
		return err
	}
	p.setNames(old, new)
	if err := p.readHunks(); err != nil {
		return err
	}
	if len(f.Hunks) == 0 {
		return p.withoutHunks(old, new)
	}
	return p.inferOp(old, new)
}

// readHunks reads the unified hunks of the current file, if it has any.
func (p *parser) readHunks() error {
	for {
		next := pastBlanks(p.s)
		if next.Has("\x1b[") {
			next.Header() // some tools colour only from here on
		}
		if !next.Has("@@") {
			return nil
		}
		p.s = next
		if err := p.readHunk(); err != nil {
			return err
		}
	}
}

// A hunkHeader is an "@@" line.
type hunkHeader struct {
	old, new numberPair
	heading  []byte
}

func parseHunkHeader(line []byte) (h hunkHeader, ok bool) {
	if line, ok = bytes.CutPrefix(line, []byte("@@ -")); !ok {
		return h, false
	}
	if h.old, line, ok = cutPair(line); !ok {
		return h, false
	}
	if line, ok = bytes.CutPrefix(line, []byte(" +")); !ok {
		return h, false
	}
	if h.new, line, ok = cutPair(line); !ok {
		return h, false
	}
	line, ok = bytes.CutPrefix(line, []byte(" @@"))
	h.heading = bytes.TrimPrefix(line, []byte{' '})
	return h, ok
}

func (p *parser) readHunk() error {
	if bytes.HasSuffix(p.s.Line(), []byte(" @@\r")) && bytes.Count(p.s.Line(), []byte("@@")) == 2 {
		p.s.Header() // without a heading, the CR cannot be the file's
	}
	at := p.s
	header, ok := parseHunkHeader(p.s.Line())
	switch {
	case p.s.Has("@@@"):
		return p.unsupported(refusedCombined)
	case !ok && p.s.Unterminated():
		return p.errorf(cutInHeader)
	case !ok:
		return p.errorf("malformed hunk header %s", quoteLine(&p.s))
	}
	if len(p.file.Hunks) == 0 && bytes.HasSuffix(p.s.Line(), []byte("  ")) && bytes.HasSuffix(p.s.Since(0), []byte(" \n")) {
		return p.errorf("the lines are padded with spaces, as by a copy from a terminal; save the patch to a file instead")
	}
	old, new := header.old.count(), header.new.count()
	h := hunk.Hunk{
		OldStart: header.old.linesBefore(old),
		NewStart: header.new.linesBefore(new),
		Heading:  string(header.heading),
	}
	p.body.begin(p.s.Room())
	p.s.Next()
	if p.opts.Recount {
		old, new = p.recount(&h, old, new)
	}
	if err := p.readBody(&at, h.OldStart, old, new); err != nil {
		return err
	}
	if h.Runs = p.body.end(); !runsChange(h.Runs) {
		return p.errorAt(&at, "the hunk changes nothing; a diff by words cannot be applied")
	}
	p.context = max(p.context, contextLines(h.Runs[0]))
	if err := p.checkHunkEnd(&at, h); err != nil {
		return err
	}
	return p.addHunk(&at, h)
}

// unifiedOp returns the kind of a line in a unified hunk. An empty line is
// context that has lost its space.
func unifiedOp(line []byte) (op hunk.Op, ok bool) {
	if len(line) == 0 {
		return hunk.Equal, line != nil
	}
	switch line[0] {
	case ' ':
		return hunk.Equal, true
	case '-':
		return hunk.Delete, true
	case '+':
		return hunk.Insert, true
	}
	return hunk.Equal, len(line) == 1 && line[0] == '\r'
}

// readBody reads the lines of the hunk whose header is at header.
func (p *parser) readBody(header *transport.Scanner, start, old, new int) error {
	for old > 0 || new > 0 {
		op, ok := unifiedOp(p.s.Line())
		marker := 1
		if p.lead.initialTab || p.s.Has("\r") {
			op, marker, ok = oddMarker(&p.s)
		}
		if !ok && old == new && p.trimmedAtEnd(start, old) {
			return p.supplyBlanks(old)
		}
		if !ok {
			return p.shortHunk(header, old, new)
		}
		if op != hunk.Insert {
			old--
		}
		if op != hunk.Delete {
			new--
		}
		if old < 0 || new < 0 {
			return p.errorf("the hunk at line %d does not have the lines that its header counts; %s",
				header.Number(), offerRecount)
		}
		if op == hunk.Delete && p.message.open && atSeparator(&p.s) {
			p.message.overrun = true
		}
		if err := p.takeLine(op, marker); err != nil {
			return err
		}
	}
	return nil
}

// oddMarker is unifiedOp for the lines whose marker is not one byte: those of
// diff -T, and the blank context of a CRLF file that has lost its space.
func oddMarker(s *transport.Scanner) (op hunk.Op, marker int, ok bool) {
	op, ok = unifiedOp(s.Line())
	switch {
	case s.Has("\r"):
		return op, 0, ok
	case s.Has("\t"):
		return hunk.Equal, 1, true
	case s.Has("-\t"), s.Has("+\t"):
		return op, 2, true
	}
	return op, 1, ok
}
