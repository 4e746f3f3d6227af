package patch

import (
	"bytes"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/sys/lazy"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// atUnified reports whether s is at a "---" line that a "+++" line follows.
func atUnified(s *transport.Scanner) bool {
	return s.Has("--- ") && peekHeader(*s).Has("+++ ")
}

// readHunks reads the hunks of the current file, of which the first is here.
func (p *parser) readHunks() error {
	if !p.s.Has("@@") {
		return p.readContextHunks()
	}
	for {
		at := p.s
		if err := p.readHunk(); err != nil {
			return err
		}
		if more, err := p.endHunk(&at); !more {
			return err
		}
	}
}

// A hunkHeader is an "@@" line.
type hunkHeader struct {
	old, new numberPair
	numbered bool
	heading  []byte
}

// looseHeading finds that of "@@ ... @@ def f():" or "@@ def f():".
var looseHeading = lazy.Regexp(`^@@ ?(?:[^@]*@@ )? *([\pL_\[<][^@]*)$`)

// parseHunkHeader reads "@@ -1,2 +1,3 @@ heading". As in GNU patch, the spaces
// after the ranges and the last "@" may be missing.
func parseHunkHeader(line []byte) (h hunkHeader) {
	rest, ok := bytes.CutPrefix(line, []byte("@@ -"))
	skip := func(mark byte) bool {
		rest, ok = bytes.CutPrefix(bytes.TrimLeft(rest, " "), []byte{mark})
		return ok
	}
	if ok {
		h.old, rest, ok = cutPair(rest)
	}
	if ok && skip('+') {
		h.new, rest, ok = cutPair(rest)
	}
	if h.numbered = ok && skip('@'); h.numbered {
		rest = bytes.TrimPrefix(rest, []byte{'@'})
		if string(rest) != "\r" {
			h.heading = bytes.TrimPrefix(rest, []byte{' '})
		}
	} else if m := looseHeading().FindSubmatch(line); m != nil {
		h.heading = m[1]
	}
	return h
}

func (p *parser) readHunk() error {
	if bytes.HasSuffix(p.s.Line(), []byte(" @@\r")) && bytes.Count(p.s.Line(), []byte("@@")) == 2 && !p.opts.Lenient {
		p.s.Header() // without a heading, the CR cannot be the file's
	}
	at := p.s
	header := parseHunkHeader(p.s.Line())
	if err := p.checkHunkHeader(header); err != nil {
		return err
	}
	old, new := header.old.count(), header.new.count()
	h := hunk.Hunk{
		OldStart: header.old.linesBefore(old),
		NewStart: header.new.linesBefore(new),
		Heading:  string(header.heading),
	}
	p.oldEnd = h.OldStart + old
	opened := p.s.Has("@@") // and not by "..."
	p.body.begin(p.s.Room())
	if p.s.Next(); !opened {
		p.s = pastBlanks(p.s)
	}
	var err error
	if p.opts.Recount && (!header.numbered || !p.countsHold(p.s, old, new)) {
		err = p.readUncounted(header)
	} else {
		err = p.readBody(&at, h.OldStart, old, new)
	}
	if err != nil {
		return err
	}
	if h.Runs = p.body.end(); !runsChange(h.Runs) {
		return p.skipHunk(&at, h, opened)
	}
	p.context = max(p.context, contextLines(h.Runs[0]))
	if err := p.checkOverrun(&at, h); err != nil {
		return err
	}
	p.mendStarts(&h, header)
	return p.addHunk(&at, h)
}

func (p *parser) checkHunkHeader(header hunkHeader) error {
	switch {
	case p.s.Has("@@@"):
		return p.unsupported(refusedCombined)
	case !header.numbered && p.s.Unterminated():
		return p.errorf(cutInHeader)
	case !header.numbered && peekHeader(p.s).Done():
		return p.errorf("malformed hunk header %s", quoteLine(&p.s))
	case !header.numbered && !p.opts.Recount:
		return p.miscounted(&p.s, *peekHeader(p.s), "malformed hunk header %s", quoteLine(&p.s))
	case len(p.file.Hunks) == 0 && bytes.HasSuffix(p.s.Line(), []byte("  ")) && bytes.HasSuffix(p.s.Since(0), []byte(" \n")):
		return p.errorf("the lines are padded with spaces, as by a copy from a terminal; save the patch to a file instead")
	}
	return nil
}

// skipHunk deals with a hunk that changes nothing. opened says that it starts at
// an "@@" line.
func (p *parser) skipHunk(at *transport.Scanner, h hunk.Hunk, opened bool) error {
	switch next := pastBlanks(p.s); {
	case len(h.Runs) > 0 && hasWordMarks(h.Runs[0].Text), byWords(p.s):
		return p.errorAt(at, "the hunk changes nothing; a diff by words cannot be applied")
	case !p.opts.Recount:
		return p.miscounted(at, p.s, "the hunk changes nothing")
	case p.s.Done() && len(h.Runs) == 0:
		return p.errorf("the patch is truncated: the hunk at line %d has no lines", at.Number())
	case opened && len(h.Runs) > 0 && p.kindAt(&next) != ellipsisLine:
		p.warnAt(at, "passed over a hunk that changes nothing")
	}
	return nil
}

// mendStarts gives h the line numbers that its header does not.
func (p *parser) mendStarts(h *hunk.Hunk, header hunkHeader) {
	f := p.file
	end, growth := 0, 0 // after the hunks before it
	if n := len(f.Hunks); n > 0 {
		last := f.Hunks[n-1]
		end = last.OldStart + last.OldLen()
		growth = last.NewStart + last.NewLen() - end
	}
	f.Source.Unnumbered = f.Source.Unnumbered || !header.numbered
	// Fossil writes "0,0" for an empty range wherever in the file it is.
	nowhere := numberPair{}
	switch {
	case f.Source.Unnumbered:
		h.OldStart = max(h.OldStart, end)
	case header.old == nowhere && (!p.opts.Lenient || p.lead.ruled):
		h.OldStart = max(0, h.NewStart-growth)
	case header.new != nowhere && !p.opts.Recount:
		return
	}
	h.NewStart = max(0, h.OldStart+growth)
}

// markerAt returns the kind of the line at s in a unified hunk, and the bytes
// that its marker takes. Context may have lost its space if the line is empty or
// goes on with a tab.
func (p *parser) markerAt(s *transport.Scanner) (op hunk.Op, marker int, ok bool) {
	line := s.Line()
	if len(line) == 0 {
		return hunk.Equal, 0, line != nil
	}
	marker = 1
	if p.lead.initialTab && len(line) > 1 && line[1] == '\t' {
		marker = 2
	}
	switch line[0] {
	case ' ':
		return hunk.Equal, 1, true
	case '-':
		return hunk.Delete, marker, true
	case '+':
		return hunk.Insert, marker, true
	case '\t':
		if p.lead.initialTab {
			return hunk.Equal, 1, true
		}
		return hunk.Equal, 0, true
	case '=':
		return hunk.Equal, 1, p.opts.Lenient
	}
	return hunk.Equal, 0, len(line) == 1 && line[0] == '\r'
}

// readBody reads the lines that the hunk at header counts.
func (p *parser) readBody(header *transport.Scanner, start, old, new int) error {
	for old > 0 || new > 0 {
		op, marker, ok := p.markerAt(&p.s)
		switch {
		case ok:
		case p.opts.Lenient && p.s.Has("#"):
			p.s.Next()
			continue
		case old == new && p.trimmedAtEnd(start, old):
			return p.supplyBlanks(old)
		default:
			return p.shortHunk(header, old, new)
		}
		if op != hunk.Insert {
			old--
		}
		if op != hunk.Delete {
			new--
		}
		if old < 0 || new < 0 {
			return p.miscounted(&p.s, p.s, "the hunk at line %d does not have the lines that its header counts", header.Number())
		}
		if op == hunk.Delete && p.message.open && atSeparator(&p.s) {
			p.message.overrun = true
		}
		if old == 0 && new == 0 && p.breakJoinedLine(&p.s) && !p.forgives() {
			return p.miscounted(&p.s, p.s, "this line runs into the next diff: a newline was lost where two patches were joined")
		}
		if err := p.takeLine(op, marker); err != nil {
			return err
		}
	}
	return nil
}
