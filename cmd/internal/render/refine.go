package render

import (
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/myers"
)

// A Segment is a stretch of both texts. The sides of an unchanged one differ at
// most in white space that is ignored.
type Segment struct {
	Old, New string
	Changed  bool
}

// segments returns the text of h, with changed lines compared by o.By.
func (o Options) segments(h hunk.Hunk) []Segment {
	var all []Segment
	for _, b := range Blocks(h) {
		if b.Changed {
			all = append(all, o.refine(b.Old, b.New)...)
		} else {
			all = append(all, b)
		}
	}
	return all
}

// Blocks returns the runs of h, with each deletion and the insertion that
// follows it as one segment.
func Blocks(h hunk.Hunk) []Segment {
	var blocks []Segment
	for i, r := range h.Runs {
		switch text := string(r.Text); {
		case r.Op == hunk.Equal:
			blocks = append(blocks, Segment{Old: text, New: text})
		case r.Op == hunk.Delete:
			blocks = append(blocks, Segment{Old: text, Changed: true})
		case i > 0 && h.Runs[i-1].Op == hunk.Delete:
			blocks[len(blocks)-1].New = text
		default:
			blocks = append(blocks, Segment{New: text, Changed: true})
		}
	}
	return blocks
}

// refine compares the two sides of a change by o.By.
func (o Options) refine(old, new string) []Segment {
	var script myers.Script
	switch {
	case o.By == Line || old == "" || new == "":
		return []Segment{{old, new, true}}
	case o.By == Word:
		script = hunk.DiffWords(old, new)
	default:
		script = hunk.DiffChars(old, new)
	}
	var segments []Segment
	for i := 0; i < len(script); i++ {
		e := script[i]
		if e.Op == myers.Delete && i+1 < len(script) && script[i+1].Op == myers.Insert {
			i++
			e.NewEnd = script[i].NewEnd
		}
		s := Segment{old[e.OldStart:e.OldEnd], new[e.NewStart:e.NewEnd], e.Op != myers.Equal}
		if s.Changed && o.ignores(s, old[:e.OldStart], old[e.OldEnd:]) {
			s.Changed = false
		}
		segments = o.appendSegment(segments, s)
	}
	return segments
}

// appendSegment appends s. If s changes "\r\n" to "\n" or back, the line end
// stays out of the change, since both sides have one.
func (o Options) appendSegment(segments []Segment, s Segment) []Segment {
	oldBody, oldEnd := CutLineEnd(s.Old)
	newBody, newEnd := CutLineEnd(s.New)
	if !s.Changed || oldEnd == "" || newEnd == "" {
		return append(segments, s)
	}
	if !o.ignoresSpace() && !o.Lines.StripTrailingCR {
		oldBody, oldEnd = s.Old[:len(s.Old)-1], "\n"
		newBody, newEnd = s.New[:len(s.New)-1], "\n"
	}
	return append(segments, Segment{oldBody, newBody, true}, Segment{oldEnd, newEnd, false})
}
