package place

import "github.com/mkpatch/mkpatch/internal/edit/match"

// A Closest is the place that comes nearest to holding a hunk that fits nowhere.
type Closest struct {
	Line int // where the hunk would start
	// Differs is the first line there that stands in the way, or -1. Patch and
	// File are that line in each; either is nil where it has ended.
	Differs     int
	Patch, File []byte
}

// closest describes a place. If that is nil, single lines of the hunk choose one.
func (s *search) closest(at *place) *Closest {
	p, fuzz := s.sides[oldSide], s.opts.Fuzz
	start, ok := s.ClosestStart(p, s.near)
	if at != nil {
		start = at.start
	} else if !ok {
		start = max(min(s.near, s.Len()-len(p.Lines)), 0)
	}
	c := &Closest{Line: max(start, 0), Differs: -1}
	// A line that fuzz would have excused is not what stands in the way.
	loose := func(context, short int) int { return min(max(fuzz-short, 0), context) }
	for _, lines := range [][2]int{{loose(p.Lead(), p.ShortLead), len(p.Lines) - loose(p.Trail(), p.ShortTrail)}, {0, len(p.Lines)}} {
		for i := lines[0]; i < lines[1]; i++ {
			line := start + i
			if inFile := 0 <= line && line < s.Len(); !inFile || !literally(s.Fold).Equal(s.Line(line), p.Lines[i]) {
				if c.Differs, c.Patch = min(max(line, 0), s.Len()), p.Lines[i]; inFile {
					c.File = s.Line(line)
				}
				return c
			}
		}
	}
	switch end := start + len(p.Lines); {
	case p.OldOpen != match.Open(s.Data) && end == s.Len() && end > start && p.OldOpen != p.NewOpen:
		c.Differs, c.Patch, c.File = end-1, p.Lines[len(p.Lines)-1], s.Line(end-1)
	case (p.ShortTrail > fuzz || p.OldOpen || p.NewOpen) && end < s.Len():
		c.Differs, c.File = end, s.Line(end)
	case p.ShortLead > fuzz && start > 0:
		c.Differs, c.File = start-1, s.Line(start-1)
	}
	return c
}
