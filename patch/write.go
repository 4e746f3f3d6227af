package patch

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"

	"github.com/mkpatch/mkpatch/hunk"
)

// WriteTo writes the files of p in order, as [File.WriteTo] does. It does not
// mark where one commit of a series ends and the next begins.
func (p *Patch) WriteTo(w io.Writer) (int64, error) {
	for _, f := range p.Files {
		if f.Undo {
			return 0, fmt.Errorf("%s: a reversed copy cannot be written as a patch", f.OldName)
		}
	}
	buf, _ := printerBuffers.Get().(*[]byte)
	defer printerBuffers.Put(buf)
	out := printer{w: w, buf: *buf}
	for _, f := range p.Files {
		out.file(f)
	}
	out.flush()
	*buf = out.buf
	return out.written, out.err
}

// WriteTo writes f in git's format if that is its Format or if no other can
// carry the change, and else in unified format. A File with Undo set is an
// error.
func (f *File) WriteTo(w io.Writer) (int64, error) {
	return (&Patch{Files: []*File{f}}).WriteTo(w)
}

// printerChunk is the number of bytes that a printer gathers for one write.
const printerChunk = 64 << 10

// printerBuffers saves memory across the files of a tree, written one by one.
var printerBuffers = sync.Pool{New: func() any { return new([]byte) }}

// A printer is a buffered writer that remembers its first error.
type printer struct {
	w       io.Writer
	buf     []byte
	written int64
	err     error
}

func (p *printer) flush() {
	p.send(p.buf)
	p.buf = p.buf[:0]
}

func (p *printer) send(data []byte) {
	if p.err != nil || len(data) == 0 {
		return
	}
	n, err := p.w.Write(data)
	p.written += int64(n)
	p.err = err
}

// line prints the parts and a newline.
func (p *printer) line(parts ...string) {
	for _, s := range parts {
		p.buf = append(p.buf, s...)
	}
	p.buf = append(p.buf, '\n')
	if len(p.buf) >= printerChunk {
		p.flush()
	}
}

func (p *printer) file(f *File) {
	switch {
	case f.needsGitHeader():
		p.gitHeader(f)
	case len(f.Hunks) > 0:
		p.indexLine(f)
	}
	if f.Binary != nil {
		p.binary(f)
	}
	if len(f.Hunks) > 0 {
		p.nameLines(f)
	}
	for _, h := range f.Hunks {
		p.hunk(h)
	}
}

func (p *printer) hunk(h hunk.Hunk) {
	p.buf = appendLineRange(append(p.buf, "@@ -"...), h.OldStart, h.OldLen())
	p.buf = appendLineRange(append(p.buf, " +"...), h.NewStart, h.NewLen())
	if h.Heading == "" {
		p.line(" @@")
	} else {
		p.line(" @@ ", firstLineOf(h.Heading))
	}
	for _, r := range h.Runs {
		p.run(r)
	}
}

// appendLineRange appends the range of n lines that follow start others. The
// format counts from one, but names an empty range by the line before it.
func appendLineRange(buf []byte, start, n int) []byte {
	if n > 0 {
		start++
	}
	buf = strconv.AppendInt(buf, int64(start), 10)
	if n != 1 {
		buf = strconv.AppendInt(append(buf, ','), int64(n), 10)
	}
	return buf
}

func (p *printer) run(r hunk.Run) {
	marker := byte(' ')
	switch r.Op {
	case hunk.Delete:
		marker = '-'
	case hunk.Insert:
		marker = '+'
	case hunk.Equal:
	}
	for line := range bytes.Lines(r.Text) {
		p.buf = append(p.buf, marker)
		if len(p.buf)+len(line) >= printerChunk {
			p.flush()
			p.send(line)
		} else {
			p.buf = append(p.buf, line...)
		}
		if line[len(line)-1] != '\n' {
			p.line("\n\\ No newline at end of file")
		}
	}
}

// firstLineOf keeps free text from adding lines of its own to a patch.
func firstLineOf(s string) string {
	s, _, _ = strings.Cut(s, "\n")
	return strings.TrimRight(s, "\r")
}
