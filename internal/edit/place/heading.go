package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
)

// An outline tells which lines head which.
type outline struct {
	// top is the last line above each that diff -p takes for a heading: one
	// that starts with a letter, "_" or "$". parent is the last line above
	// that is indented less. Both are -1 if there is none.
	top, parent []int32
}

func newOutline(t *match.Text) *outline {
	o := &outline{top: make([]int32, t.Len()+1), parent: make([]int32, t.Len()+1)}
	type level struct{ line, indent int }
	levels := []level{{-1, -1}}
	o.top[0] = -1
	for i := range t.Len() {
		line := t.Line(i)
		o.top[i+1] = o.top[i]
		if match.IsLetter(line[0]) || line[0] == '_' || line[0] == '$' {
			o.top[i+1] = int32(i)
		}
		indent := len(line) - len(bytes.TrimLeft(line, " \t"))
		counts := match.Significant(line)
		for counts && levels[len(levels)-1].indent >= indent {
			levels = levels[:len(levels)-1]
		}
		o.parent[i] = int32(levels[len(levels)-1].line)
		if counts {
			levels = append(levels, level{i, indent})
		}
	}
	o.parent[t.Len()] = -1
	return o
}

// maxNesting bounds the walk from a line up to its heading.
const maxNesting = 16

// under reports whether a line lies under a heading.
// Beside diff's own rule it allows for git's rules for particular languages,
// which pass over labels and take indented definitions.
func (ix *index) under(heading []byte, line int) bool {
	if len(heading) == 0 {
		return false
	}
	if ix.outline == nil {
		ix.outline = newOutline(ix.Text)
	}
	trimmed := func(i int32) []byte { return bytes.TrimSpace(ix.Line(int(i))) }
	line = min(max(line, 0), ix.Len())
	for i, n := ix.outline.top[line], 0; i >= 0 && n < maxNesting; i, n = ix.outline.top[i], n+1 {
		s := trimmed(i)
		if heads(s, heading) {
			return true
		}
		if label := bytes.HasSuffix(s, []byte(":")) && !bytes.ContainsAny(s, " ("); !label {
			break
		}
	}
	for i, n := ix.outline.parent[line], 0; i >= 0 && n < maxNesting; i, n = ix.outline.parent[i], n+1 {
		if heads(trimmed(i), heading) {
			return true
		}
	}
	return false
}

// heads reports whether a line is the one that a heading was taken from. The
// heading may be cut short, and a function keeps its name when its types change.
func heads(line, heading []byte) bool {
	name := functionName(heading)
	return bytes.HasPrefix(line, heading) || len(name) > 0 && bytes.Equal(name, functionName(line))
}

// functionName returns the first word that a parenthesis follows at once.
func functionName(line []byte) []byte {
	start := 0
	for i, c := range line {
		switch {
		case c == '(' && i > start:
			return line[start:i]
		case c != '_' && !match.Significant(line[i:i+1]):
			start = i + 1
		}
	}
	return nil
}

// astray reports whether a hunk changes the inside of a function, and a place
// that is not under its heading lies in a function of an unrelated name.
func (s *search) astray(at *spot) bool {
	const shortest = 8 // of a name that says something as part of another
	name := functionName(s.p.Heading)
	leaves := func(line []byte) bool {
		return line[0] > ' ' && line[0] != '{' && line[0] != '#' && !bytes.HasSuffix(bytes.TrimSpace(line), []byte(":"))
	}
	if len(name) == 0 || slices.ContainsFunc(s.p.Lines[:s.p.Lead()], leaves) {
		return false
	}
	top := s.outline.top[min(max(at.start, 0), s.Len())]
	if top < 0 {
		return true
	}
	// A function that is renamed mostly gains or loses a prefix.
	other := functionName(s.Line(int(top)))
	return min(len(name), len(other)) < shortest || !bytes.HasSuffix(name, other) && !bytes.HasSuffix(other, name)
}
