// Package stanza finds the names in a text that is a list of look-alike parts:
// services, virtual hosts, users, functions. It knows no file type.
//
// Lines that are alike but for one name, and that do not repeat, name stanzas:
//
//	[program:web]        <- a name
//	autostart=true       <- a value: it repeats
//	[program:worker]     <- a name of the same family
//	autostart=true
//
// [Alike] compares two lines, and [Named] tells whether a line is a name and
// which lines it is the name of.
package stanza

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// A Stanza is the lines from Start up to End, of which line Name names it.
type Stanza struct {
	Name, Start, End int
	// Peers is the number of other names of its family nearby. Repeats says that
	// some of the family stand twice, as a service and its deployment may.
	Peers   int
	Repeats bool
	// Paragraph says that it is known only as a [Paragraph], and by no family of names.
	Paragraph bool
	// parted and partedAtEnd say that a blank or closing line stands before Start,
	// and before End.
	parted, partedAtEnd bool
}

// Holds reports whether a change to the lines from one up to another touches the
// stanza. Lines that are inserted between two stanzas belong to the first, unless a
// blank or closing line has ended it.
func (s Stanza) Holds(from, to int) bool {
	if from < to {
		return from < s.End && s.Start < to
	}
	return s.Start < from && from < s.End || from == s.Start && s.parted || from == s.End && !s.partedAtEnd
}

const (
	// Reach is the most lines that lie between two names of a family.
	Reach = 300
	// LeastLines is the fewest lines that a changed block needs to count as a whole stanza.
	LeastLines = 3
	// enough is the number of lines of a family that are looked for on each side.
	enough = 6
)

// Named returns the stanza that line i names, if it names one. If gone is not nil,
// it counts as one more line of the family, which the text has lost.
func Named(t *lines.Table, i int, gone []byte) (Stanza, bool) {
	own := bytes.TrimSpace(t.Line(i))
	if imports(own) {
		return Stanza{Name: i}, false
	}
	above, below := family(t, i, -1), family(t, i, +1)
	texts := append(make([][]byte, 0, 2*enough+1), own) // without repeats
	has := func(text []byte) bool {
		return slices.ContainsFunc(texts, func(t []byte) bool { return bytes.Equal(t, text) })
	}
	copies, total := 1, 1+len(above)+len(below) // of own, and of all
	for _, k := range slices.Concat(above, below) {
		if text := bytes.TrimSpace(t.Line(k)); bytes.Equal(text, own) {
			copies++
		} else if !has(text) {
			texts = append(texts, text)
		}
	}
	s := Stanza{Name: i, Peers: len(texts) - 1}
	if gone != nil && !has(bytes.TrimSpace(gone)) {
		s.Peers, total = s.Peers+1, total+copies
	}
	s.Repeats = s.Peers+1 < total
	// A setting has few values, and one of them is the usual one. Of two names that
	// stand twice, each has its copy next to it.
	paired := total == 4 && copies == 2 && slices.ContainsFunc(slices.Concat(above[:min(len(above), 1)], below[:min(len(below), 1)]),
		func(k int) bool { return bytes.Equal(bytes.TrimSpace(t.Line(k)), own) }) || total == 2*copies && gone != nil
	if s.Peers == 0 || s.Repeats && (s.Peers < 2 && !paired || 2*(s.Peers+1) < total || copies > 2) {
		return s, false
	}
	s.bound(t, above, below)
	if s.Start == i && !s.parted && !Opens(t, i) && namesComeLast(t, i, above, below) {
		s.Start, s.End, s.parted, s.partedAtEnd = max(i-(s.End-i-1), 0), i+1, true, true
		if len(above) > 0 {
			s.Start = above[0] + 1
		}
	}
	return s, true
}

// imports reports whether a line refers to something elsewhere. Such lines are alike
// but for a name, and say nothing about the lines below them.
func imports(line []byte) bool {
	word, _, _ := bytes.Cut(line, []byte(" "))
	return slices.Contains([]string{"import", "from", "use", "using", "require", "include", "#include"}, string(word))
}

// family returns the nearest lines in one direction that are line i or like it.
func family(t *lines.Table, i, step int) (found []int) {
	own := trimEnd(t.Line(i))
	depth := max(Indent(own), 0)
	for k, last := i+step, i; 0 <= k && k < t.Len() && (k-last)*step <= Reach && len(found) < enough; k += step {
		line := t.Line(k)
		if len(line) <= depth || line[depth] <= ' ' {
			continue
		}
		if Alike(own, line) || bytes.HasPrefix(line, own) && len(bytes.TrimSpace(line[len(own):])) == 0 {
			found, last = append(slices.Grow(found, enough-len(found)), k), k
		}
	}
	return found
}

// bound finds where the stanza starts and ends, from the names next to its own.
func (s *Stanza) bound(t *lines.Table, above, below []int) {
	var depth, floor int
	if len(below) > 0 {
		depth = shallowest(t, s.Name+1, below[0])
		s.End, s.partedAtEnd = opening(t, s.Name+1, below[0], depth)
	}
	if len(above) > 0 {
		depth, floor = shallowest(t, above[0]+1, s.Name), above[0]+1
	} else if s.End > 0 {
		// The first has no name above it to stop at, so it starts as the second does.
		floor = max(s.Name-(below[0]-s.End)*2, 0)
	} else {
		floor = s.Name // Nothing shows where the only one ends.
	}
	s.Start, s.parted = opening(t, floor, s.Name, depth)
	if s.Start < s.Name && Opens(t, s.Name) && Indent(t.Line(s.Name-1)) < 0 {
		s.Start, s.parted = s.Name, true // A block that is set off from the lines above does not name them.
	}
	if len(below) == 0 {
		s.End = s.Name + 1
		for s.End < min(t.Len(), s.Name+Reach) && uint(Indent(t.Line(s.End))) >= uint(depth) {
			s.End++
		}
		s.partedAtEnd = parts(t.Line(s.End-1), depth)
	}
	// The next stanza may have a name of another family, or none. It still opens like this one.
	for k, first := s.Name+1, t.Line(s.Start); k < s.End; k++ {
		if line := t.Line(k); (bytes.Equal(line, first) || Alike(line, first)) && Opens(t, s.Start) && Opens(t, k) {
			s.End, s.partedAtEnd = k, parts(t.Line(k-1), depth)
		}
	}
	if k := nextOfItsKind(t, *s); k < s.End {
		s.End, s.partedAtEnd = k, true
	}
}

// shallowest returns the least indentation from line first to line last.
func shallowest(t *lines.Table, first, last int) int {
	depth := Indent(t.Line(last))
	for k := first; k < last; k++ {
		if n := Indent(t.Line(k)); n >= 0 {
			depth = min(depth, n)
		}
	}
	return depth
}

// opening returns the line, from floor to name, at which the stanza of name starts.
// That is the last at its depth that follows a blank or closing line or says that it
// begins something, or else the last at its depth.
func opening(t *lines.Table, floor, name, depth int) (start int, parted bool) {
	start = -1
	for k := name; k >= floor; k-- {
		switch {
		case Indent(t.Line(k)) != depth:
		case k == 0 || parts(t.Line(k-1), depth):
			return k, true
		case begins(t.Line(k)[depth:]):
			return k, false
		case start < 0:
			start = k
		}
	}
	if start < 0 {
		return name, false
	}
	return start, false
}

// begins reports whether a text is like "[Peer]" or "BEGIN:VEVENT".
func begins(text []byte) bool {
	return text[0] == '[' || bytes.EqualFold(firstWord(text), []byte("begin"))
}

// parts reports whether a line can stand between two stanzas of some depth: it is
// blank, or it is like "}", "---" or "</user>" and no deeper than they are.
func parts(line []byte, depth int) bool {
	n := Indent(line)
	if n < 0 || n > depth {
		return n < 0
	}
	return bytes.HasPrefix(line[n:], []byte("</")) || !Wordy(line) && !bytes.ContainsAny(line, "{[(")
}

// NamedIn is Named for a text that has only the lines from one up to another.
func NamedIn(t *lines.Table, from, to, i int, gone []byte) (Stanza, bool) {
	s, ok := Named(&lines.Table{Data: t.Data, Starts: t.Starts[from : to+1]}, i-from, gone)
	s.Name, s.Start, s.End = s.Name+from, s.Start+from, s.End+from
	return s, ok
}

// Within is Named for the titles of the parts of a stanza, such as the sections of a
// chapter. Each stands once in outer, however often it stands in the stanzas around.
func Within(t *lines.Table, outer Stanza, i int, gone []byte) (Stanza, bool) {
	top := outer.Name + 1
	if i <= top || i >= outer.End || IsComment(t.Line(i)) || Indent(t.Line(i-1)) >= 0 && !begins(t.Line(i-1)) {
		return Stanza{}, false
	}
	s, ok := NamedIn(t, top, outer.End, i, gone)
	return s, ok && !s.Repeats && s.Name-s.Start <= 1
}
