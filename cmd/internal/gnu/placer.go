package gnu

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
)

// A placer places hunks one after another by the rule of GNU patch: the
// nearest place at which all lines match, but for the context that the fuzz
// lets go. It weighs no evidence and adapts no line ends.
type placer struct {
	*match.Text
	fold    match.Fold
	indexed *match.Index // made when a hunk is not at its line
	edits   []match.Edit
	passed  int // the lines up to the end of the last change
	offset  int // how far from its stated line the last hunk was found
	growth  int // the lines that the text has gained so far
}

// newPlacer returns a placer for data. With ignoreSpace any run of blanks
// matches any other.
func newPlacer(data []byte, ignoreSpace bool) *placer {
	c := &placer{Text: match.NewText(data)}
	if ignoreSpace {
		c.fold = match.FoldSpace
	}
	return c
}

func (c *placer) index() *match.Index {
	if c.indexed == nil {
		c.indexed = match.NewIndex(c.Text, c.fold)
	}
	return c.indexed
}

// contextOf returns the number of context lines at the longer end of h, which is
// the most fuzz that can make a difference.
func contextOf(h hunk.Hunk) int {
	p := match.NewPattern(h, 0)
	return max(p.Lead(), p.Trail())
}

// Find returns the line at which h starts with exactly the given fuzz.
func (c *placer) Find(h hunk.Hunk, fuzz int) (start int, ok bool) {
	return c.find(match.NewPattern(h, c.fold), fuzz)
}

func (c *placer) find(p *match.Pattern, fuzz int) (start int, ok bool) {
	guess, n := p.Start+c.offset, len(p.Lines)
	if n == 0 {
		return guess, true
	}
	// Fuzz eats into the longer context first. While it has not reached the
	// shorter one, that end is tied to its end of the file.
	kept := max(p.Lead(), p.Trail()) - fuzz
	from, to := max(p.Lead()-kept, 0), n-max(p.Trail()-kept, 0)
	switch {
	case p.Lead() < kept && p.Start == 0:
		return 0, c.passed <= p.Lead() && c.matches(p, 0, from, to)
	case p.Trail() < kept:
		start = c.Len() - n
		return start, start >= c.passed && c.matches(p, start, from, to)
	case c.matches(p, guess, from, to):
		return guess, true
	}
	first, last := min(c.passed, max(guess, 0)), c.Len()-to
	if from == to {
		return min(max(guess, first), last), first <= last
	}
	for at := range c.index().Occurrences(p.Hashes[from:to], guess+from, first+from, last+from) {
		if c.matches(p, at-from, from, to) {
			return at - from, true
		}
	}
	return 0, false
}

// matches compares the pattern's lines from one to another with the text, if
// the pattern starts at start.
func (c *placer) matches(p *match.Pattern, start, from, to int) bool {
	if start < 0 || start+to > c.Len() {
		return false
	}
	for i := from; i < to; i++ {
		if !c.fold.Equal(p.Lines[i], c.Line(start+i)) {
			return false
		}
	}
	return true
}

// Apply makes the changes of h, which Find has put at start. It fails if they
// lie before those of an earlier hunk. If ifdef is not empty, both versions of
// each change stay, under preprocessor conditions on that name.
func (c *placer) Apply(h hunk.Hunk, start int, ifdef string) bool {
	p := match.NewPattern(h, c.fold)
	c.offset = start - p.Start
	if start+p.Lead() < c.passed {
		return false
	}
	for _, b := range p.Blocks {
		from, to := min(start+b.From, c.Len()), min(start+b.To, c.Len())
		added := b.Added
		if ifdef != "" {
			added = conditional(ifdef, c.Lines(from, to), added)
		}
		c.edits = append(c.edits, match.Edit{From: from, To: to, Text: added})
		c.passed = start + b.To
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
	return slices.Concat(marked("#ifndef "+name, old, "#else"), match.Closed(new, match.LF), []byte("#endif\n"))
}

// marked returns body between two lines.
func marked(above string, body []byte, below string) []byte {
	return slices.Concat([]byte(above), match.LF, match.Closed(body, match.LF), []byte(below), match.LF)
}

// EndingsDiffer reports whether the first line of h and the line at which it is
// expected disagree about CRLF.
func (c *placer) EndingsDiffer(h hunk.Hunk) bool {
	p := match.NewPattern(h, 0)
	if len(p.Lines) == 0 || c.Len() == 0 {
		return false
	}
	line := c.Line(min(max(p.Start+c.growth, 0), c.Len()-1))
	return bytes.HasSuffix(p.Lines[0], match.CRLF) != bytes.HasSuffix(line, match.CRLF)
}
