package patch

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// A hunkBuilder gathers lines into runs. It writes their text over the input
// that they came from, which is longer by the markers.
type hunkBuilder struct {
	text  []byte
	start int // where the last run starts in text
	runs  []hunk.Run
	ended endedSides // for the whole file
}

// endedSides says which sides of a file have had a line without a newline,
// which has to be their last.
type endedSides struct{ old, new bool }

func (e *endedSides) mark(op hunk.Op) {
	e.old, e.new = e.old || op != hunk.Insert, e.new || op != hunk.Delete
}

func (e *endedSides) forbid(op hunk.Op) bool {
	return e.old && op != hunk.Insert || e.new && op != hunk.Delete
}

// begin starts a hunk whose text goes to room.
func (b *hunkBuilder) begin(room []byte) {
	b.text, b.start, b.runs = room, 0, b.runs[:0]
}

// end returns the runs since begin.
func (b *hunkBuilder) end() []hunk.Run {
	b.closeRun()
	return slices.Clone(b.runs)
}

// closed reports whether the hunk that has ended has as much context after its
// changes as before them, so that nothing suggests that it goes on.
func (b *hunkBuilder) closed() bool {
	n := len(b.runs)
	return n == 0 || contextLines(b.runs[n-1]) >= contextLines(b.runs[0])
}

func (b *hunkBuilder) closeRun() {
	if n := len(b.runs); n > 0 {
		b.runs[n-1].Text = slices.Clip(b.text[b.start:])
	}
}

// addLine appends a line, given without its newline, to the current hunk.
func (p *parser) addLine(op hunk.Op, line []byte) error {
	b := &p.body
	if b.ended.forbid(op) {
		return p.errorf(`a line follows the one that "\ No newline at end of file" marks as the last`)
	}
	if n := len(b.runs); n == 0 || b.runs[n-1].Op != op {
		cost := runCost
		if n == cap(b.runs) {
			cost += n * runCost // for the slice that append is about to make
		}
		if err := p.budget.Charge(cost); err != nil {
			return err
		}
		b.closeRun()
		b.runs, b.start = append(b.runs, hunk.Run{Op: op}), len(b.text)
	}
	b.text = append(append(b.text, line...), '\n')
	return nil
}

// takeLine adds the current line without its marker, and moves past it and
// past any "\ No newline" line, in whatever language.
func (p *parser) takeLine(op hunk.Op, marker int) error {
	line := p.s.Line()
	line = line[min(marker, len(line)):]
	if p.s.Coloured() && bytes.Contains(line, []byte("\x1b[")) {
		p.noteEscapes()
	}
	if len(line) == 0 {
		if err := p.budget.Charge(blankCost); err != nil {
			return err
		}
	}
	if err := p.addLine(op, line); err != nil {
		return err
	}
	p.advance()
	if !p.s.Has(`\`) {
		return nil
	}
	if op == hunk.Equal && p.forgives() && peekHeader(p.s).Has("@@") {
		p.advance() // The hunks after it show that this line is not the last.
		return nil
	}
	if len(line) == 0 {
		return p.errorf(`"\ No newline at end of file" follows an empty line`)
	}
	b := &p.body
	b.text = b.text[:len(b.text)-1]
	b.ended.mark(op)
	p.advance()
	return nil
}

// advance moves past a line of the current diff, and notes if it was cut.
func (p *parser) advance() {
	if p.s.Unterminated() {
		p.file.Source.Cut = true
	}
	p.s.Next()
}

// addHunk appends h, whose first line is at header, to the current file.
func (p *parser) addHunk(header *transport.Scanner, h hunk.Hunk) error {
	if source := &p.file.Source; len(p.file.Hunks) == 0 {
		source.BodyLine, source.Lead = header.Number(), header.Since(p.leadAt)
		p.file.Hunks, p.spareHunks = p.spareHunks, nil
	} else if last := p.file.Hunks[len(p.file.Hunks)-1].Heading; last == h.Heading {
		h.Heading = last // one copy for both
	}
	p.file.Hunks = append(p.file.Hunks, h)
	return p.budget.Charge(hunkCost + len(h.Heading))
}

func runsChange(runs []hunk.Run) bool {
	return len(runs) > 1 || len(runs) == 1 && runs[0].Op != hunk.Equal
}

// usualContext is the number of context lines that diff and git write.
const usualContext = 3

// trimmedAtEnd reports whether the text ends here, and the n lines that the
// current hunk still lacks can all be blank context that an editor trimmed.
// That is so if they would not give it more context after than before.
func (p *parser) trimmedAtEnd(start, n int) bool {
	p.body.closeRun()
	runs := p.body.runs
	if !runsChange(runs) || !atEndOfText(p.s) {
		return false
	}
	if p.opts.Lenient && n <= usualContext {
		return true // and fuzz decides, as in GNU patch
	}
	before := contextLines(runs[0])
	if start == 0 {
		before = max(before, p.context, usualContext)
	}
	return n <= before-contextLines(runs[len(runs)-1])
}

// supplyBlanks ends the current hunk with n blank lines of context.
func (p *parser) supplyBlanks(n int) error {
	p.file.Source.Cut = true
	b := &p.body
	b.text = slices.Clip(b.text) // there is no input to write these over
	blank := []byte{}
	if bytes.HasSuffix(b.text, []byte("\r\n")) {
		blank = []byte{'\r'}
	}
	for range n {
		if err := p.addLine(hunk.Equal, blank); err != nil {
			return err
		}
	}
	return nil
}

// maxLineNumber keeps sums of line numbers within an int of 32 bits.
const maxLineNumber = 1<<30 - 1

// cutNumber splits a decimal number off b.
func cutNumber(b []byte) (n int, rest []byte, ok bool) {
	i := 0
	for ; i < len(b) && '0' <= b[i] && b[i] <= '9'; i++ {
		if n > maxLineNumber/10 {
			return 0, nil, false
		}
		n = 10*n + int(b[i]-'0')
	}
	return n, b[i:], i > 0
}

// A numberPair is "N" or "N,M" in the header of a hunk.
type numberPair struct {
	first, second int
	single        bool
}

func cutPair(b []byte) (pair numberPair, rest []byte, ok bool) {
	if pair.first, rest, ok = cutNumber(b); !ok {
		return pair, nil, false
	}
	rest, comma := bytes.CutPrefix(rest, []byte{','})
	if pair.single = !comma; comma {
		pair.second, rest, ok = cutNumber(rest)
	}
	return pair, rest, ok
}

// linesBefore returns the number of lines before a range of n lines. Formats
// name the first line of a range, but the line before an empty one.
func (r numberPair) linesBefore(n int) int {
	if n == 0 {
		return r.first
	}
	return max(r.first-1, 0)
}

// count returns the length of a range written as "first,count".
func (r numberPair) count() int {
	if r.single {
		return 1
	}
	return r.second
}

// span returns the length of a range written as "first,last".
func (r numberPair) span() int {
	if r.single {
		return 1
	}
	return r.second - r.first + 1
}
