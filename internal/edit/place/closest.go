package place

import (
	"github.com/mkpatch/mkpatch/internal/edit/match"
)

// A Closest is the place that comes nearest to holding a hunk that fits nowhere.
type Closest struct {
	Line int // where the hunk would start
	// Differs is the first line there that stands in the way, or -1. Patch and
	// File are that line in each; either is nil where it has ended.
	Differs     int
	Patch, File []byte
}

// closest describes the closest place, or the expected one if no line matches.
func (ix *index) closest(f finding, fuzz int) *Closest {
	p := f.p
	start, ok := ix.ClosestStart(&p.Pattern, f.near)
	if !ok {
		start = max(min(f.near, ix.Len()-len(p.Lines)), 0)
	}
	c := &Closest{Line: max(start, 0), Differs: -1}
	// A line that fuzz would have excused is not what stands in the way.
	from, to := p.core(fuzz)
	for _, lines := range [][2]int{{from, to}, {0, len(p.Lines)}} {
		for i := lines[0]; i < lines[1]; i++ {
			if at := start + i; !ix.holds(at, p.Hashes[i]) {
				c.Differs, c.Patch = min(max(at, 0), ix.Len()), p.Lines[i]
				if c.Differs == at && at < ix.Len() {
					c.File = ix.Line(at)
				}
				return c
			}
		}
	}
	switch end := start + len(p.Lines); {
	case p.OldOpen != match.Open(ix.Data) && end == ix.Len() && end > start && p.OldOpen != p.NewOpen:
		c.Differs, c.Patch, c.File = end-1, p.Lines[len(p.Lines)-1], ix.Line(end-1)
	case (p.ShortTrail > fuzz || p.OldOpen || p.NewOpen) && end < ix.Len():
		c.Differs, c.File = end, ix.Line(end)
	case p.ShortLead > fuzz && start > 0:
		c.Differs, c.File = start-1, ix.Line(start-1)
	}
	return c
}
