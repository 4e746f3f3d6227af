package hunk

import (
	"strings"

	"github.com/mkpatch/mkpatch/myers"
)

// DiffChars compares old and new by the characters of [Chars]. The positions in
// the script are byte offsets, so old[e.OldStart:e.OldEnd] is an edit's text.
func DiffChars(old, new string) myers.Script {
	a, b := Chars(old), Chars(new)
	script := myers.Diff(a, b)
	x, y := 0, 0
	for i, e := range script {
		toX, toY := x+byteLen(a[e.OldStart:e.OldEnd]), y+byteLen(b[e.NewStart:e.NewEnd])
		script[i] = myers.Edit{Op: e.Op, OldStart: x, OldEnd: toX, NewStart: y, NewEnd: toY}
		x, y = toX, toY
	}
	return script
}

func byteLen(pieces []string) int {
	n := 0
	for _, p := range pieces {
		n += len(p)
	}
	return n
}

// DiffWords compares old and new by the words of [Words]. The positions in the
// script are byte offsets, as with [DiffChars].
//
// The script is exact, so it shows changes of white space too. But only words
// decide what lines up, and changed words that follow each other make one edit
// together with the spaces between them.
func DiffWords(old, new string) myers.Script {
	a, oldStarts := splitWords(old)
	b, newStarts := splitWords(new)
	s := textScript{old: old, new: new}
	for step := range myers.Diff(a, b).Steps() {
		if step.Op == Equal {
			s.changeUpTo(oldStarts[step.Old], newStarts[step.New])
			s.add(Equal, len(a[step.Old]), len(b[step.New]))
		}
	}
	s.changeUpTo(len(old), len(new))
	return s.script
}

// A textScript is a script that has got as far as old[x] and new[y].
type textScript struct {
	old, new string
	script   myers.Script
	x, y     int
}

// changeUpTo replaces the text before old[x] with that before new[y], but for
// the white space that they share at their ends.
func (s *textScript) changeUpTo(x, y int) {
	old, new := s.old[s.x:x], s.new[s.y:y]
	if old == new {
		s.add(Equal, len(old), len(new))
		return
	}
	head, tail := sharedBlanks(Chars(old), Chars(new), s.x == 0)
	s.add(Equal, head, head)
	s.add(Delete, len(old)-head-tail, 0)
	s.add(Insert, 0, len(new)-head-tail)
	s.add(Equal, tail, tail)
}

// sharedBlanks returns how many bytes of white space a and b share at their
// start and at their end. Indentation that could count for either goes with
// the word that follows, so that a line is added or removed whole.
func sharedBlanks(a, b []string, lineStart bool) (head, tail int) {
	shorter := min(len(a), len(b))
	n, indent := 0, 0
	for ; n < shorter && a[n] == b[n] && classOf(a[n]) == blank; n++ {
		if strings.HasSuffix(a[n], "\n") {
			lineStart, indent = true, 0
		} else if lineStart {
			indent++
		}
	}
	m := 0
	for m < shorter-n+indent && a[len(a)-1-m] == b[len(b)-1-m] && classOf(a[len(a)-1-m]) == blank {
		m++
	}
	return byteLen(a[:min(n, shorter-m)]), byteLen(a[len(a)-m:])
}

// add adds an edit over the next n old and m new bytes.
func (s *textScript) add(op Op, n, m int) {
	if n+m == 0 {
		return
	}
	if len(s.script) == 0 || s.script[len(s.script)-1].Op != op {
		s.script = append(s.script, myers.Edit{Op: op, OldStart: s.x, NewStart: s.y})
	}
	s.x, s.y = s.x+n, s.y+m
	last := &s.script[len(s.script)-1]
	last.OldEnd, last.NewEnd = s.x, s.y
}
