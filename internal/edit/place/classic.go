package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
)

// A Classic places hunks one after another by the rule of GNU patch: the
// nearest place at which all lines match, but for the context that the fuzz
// lets go. It weighs no evidence and adapts no line ends.
type Classic struct {
	*text
	fold    fold
	indexed *index // made when a hunk is not at its line
	edits   []edit
	passed  int // the lines up to the end of the last change
	offset  int
	growth  int
}

// NewClassic returns a Classic for data. With ignoreSpace any run of blanks
// matches any other.
func NewClassic(data []byte, ignoreSpace bool) *Classic {
	c := &Classic{text: newText(data)}
	if ignoreSpace {
		c.fold = foldSpace
	}
	return c
}

// Offset returns how far from its stated line the last hunk was found.
func (c *Classic) Offset() int { return c.offset }

// Growth returns the number of lines that the text has gained so far.
func (c *Classic) Growth() int { return c.growth }

func (c *Classic) index() *index {
	if c.indexed == nil {
		c.indexed = newIndex(c.text, c.fold)
	}
	return c.indexed
}

// Context returns the number of context lines at the longer end of h, which is
// the most fuzz that can make a difference.
func Context(h hunk.Hunk) int {
	p := newPattern(h, 0)
	return max(p.lead(), p.trail())
}

// Find returns the line at which h starts with exactly the given fuzz.
func (c *Classic) Find(h hunk.Hunk, fuzz int) (start int, ok bool) {
	return c.find(newPattern(h, c.fold), fuzz)
}

func (c *Classic) find(p *pattern, fuzz int) (start int, ok bool) {
	guess, n := p.start+c.offset, len(p.lines)
	if n == 0 {
		return guess, true
	}
	// Fuzz eats into the longer context first. While it has not reached the
	// shorter one, that end is tied to its end of the file.
	kept := max(p.lead(), p.trail()) - fuzz
	from, to := max(p.lead()-kept, 0), n-max(p.trail()-kept, 0)
	switch {
	case p.lead() < kept && p.start == 0:
		return 0, c.passed <= p.lead() && c.matches(p, 0, from, to)
	case p.trail() < kept:
		start = c.len() - n
		return start, start >= c.passed && c.matches(p, start, from, to)
	case c.matches(p, guess, from, to):
		return guess, true
	}
	first, last := min(c.passed, max(guess, 0)), c.len()-to
	if from == to {
		return min(max(guess, first), last), first <= last
	}
	for at := range c.index().occurrences(p.hashes[from:to], guess+from, first+from, last+from) {
		if c.matches(p, at-from, from, to) {
			return at - from, true
		}
	}
	return 0, false
}

// matches compares the pattern's lines from one to another with the text, if
// the pattern starts at start.
func (c *Classic) matches(p *pattern, start, from, to int) bool {
	if start < 0 || start+to > c.len() {
		return false
	}
	for i := from; i < to; i++ {
		if !c.fold.equal(p.lines[i], c.line(start+i)) {
			return false
		}
	}
	return true
}

// Apply makes the changes of h, which Find has put at start. It fails if they
// lie before those of an earlier hunk. If ifdef is not empty, both versions of
// each change stay, under preprocessor conditions on that name.
func (c *Classic) Apply(h hunk.Hunk, start int, ifdef string) bool {
	p := newPattern(h, c.fold)
	c.offset = start - p.start
	if start+p.lead() < c.passed {
		return false
	}
	for _, b := range p.blocks {
		from, to := min(start+b.from, c.len()), min(start+b.to, c.len())
		added := b.added
		if ifdef != "" {
			added = conditional(ifdef, c.lines(from, to), added)
		}
		c.edits = append(c.edits, edit{from: from, to: to, text: added})
		c.passed = start + b.to
	}
	c.growth += h.NewLen() - h.OldLen()
	return true
}

func conditional(name string, old, new []byte) []byte {
	switch {
	case len(old) == 0:
		return marked("#ifdef "+name, new, "#endif")
	case len(new) == 0:
		return marked("#ifndef "+name, old, "#endif")
	}
	return slices.Concat(marked("#ifndef "+name, old, "#else"), closed(new), []byte("#endif\n"))
}

// marked returns body between two lines.
func marked(above string, body []byte, below string) []byte {
	return slices.Concat([]byte(above), lf, closed(body), []byte(below), lf)
}

// closed returns s with a newline at the end of its last line.
func closed(s []byte) []byte {
	if open(s) {
		return join(s, lf)
	}
	return s
}

// EndingsDiffer reports whether the first line of h and the line at which it is
// expected disagree about CRLF.
func (c *Classic) EndingsDiffer(h hunk.Hunk) bool {
	p := newPattern(h, 0)
	if len(p.lines) == 0 || c.len() == 0 {
		return false
	}
	line := c.line(min(max(p.start+c.growth, 0), c.len()-1))
	return bytes.HasSuffix(p.lines[0], crlf) != bytes.HasSuffix(line, crlf)
}

// Splices returns the changes made so far. A line without a newline gets one if
// another line now follows it.
func (c *Classic) Splices() []Splice {
	var out []Splice
	for _, e := range c.edits {
		s := Splice{c.starts[e.from], c.starts[e.to], e.text}
		last := len(out) - 1
		switch {
		case len(s.Text) == 0 && s.Start == s.End:
			continue
		case last >= 0 && out[last].End == s.Start:
			if len(s.Text) > 0 {
				out[last].Text = join(closed(out[last].Text), s.Text)
			}
			out[last].End = s.End
			continue
		case open(c.data[:s.Start]):
			s.Text = join(lf, s.Text)
		}
		out = append(out, s)
	}
	for i, s := range out {
		if s.End < len(c.data) {
			out[i].Text = closed(s.Text)
		}
	}
	return out
}
