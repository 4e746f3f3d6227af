package place

import (
	"cmp"
	"maps"
	"slices"
)

// A Closest is the place that comes nearest to holding a hunk that fits nowhere.
type Closest struct {
	Line int // where the hunk would start
	// Differs is the first line there that stands in the way, or -1. Patch and
	// File are that line in each; either is nil where it has ended.
	Differs     int
	Patch, File []byte
}

// closestStart lets the pattern's lines vote for the line at which it starts,
// each with its weight. A common line votes only near the expected place.
func (ix *index) closestStart(p *pattern, near int) (start int, ok bool) {
	const ballots = 16
	votes := map[int]float64{}
	for i, hash := range p.hashes {
		lines := ix.where(hash)
		mid, _ := slices.BinarySearch(lines, int32(min(near+i, ix.len())))
		w := ix.weight(p, i)
		for _, line := range lines[max(mid-ballots/2, 0):min(mid+ballots/2, len(lines))] {
			if w > 0 {
				votes[int(line)-i] += w
			}
		}
	}
	if len(votes) == 0 {
		return 0, false
	}
	return slices.MaxFunc(slices.Collect(maps.Keys(votes)), func(a, b int) int {
		return cmp.Or(cmp.Compare(votes[a], votes[b]), cmp.Compare(abs(b-near), abs(a-near)), cmp.Compare(b, a))
	}), true
}

// closest describes the closest place, or the expected one if no line matches.
func (ix *index) closest(f finding, fuzz int) *Closest {
	p := f.p
	start, ok := ix.closestStart(p, f.near)
	if !ok {
		start = max(min(f.near, ix.len()-len(p.lines)), 0)
	}
	c := &Closest{Line: max(start, 0), Differs: -1}
	// A line that fuzz would have excused is not what stands in the way.
	from, to := p.core(fuzz)
	for _, lines := range [][2]int{{from, to}, {0, len(p.lines)}} {
		for i := lines[0]; i < lines[1]; i++ {
			if at := start + i; !ix.holds(at, p.hashes[i]) {
				c.Differs, c.Patch = min(max(at, 0), ix.len()), p.lines[i]
				if c.Differs == at && at < ix.len() {
					c.File = ix.line(at)
				}
				return c
			}
		}
	}
	switch end := start + len(p.lines); {
	case p.oldOpen != open(ix.data) && end == ix.len() && end > start && p.oldOpen != p.newOpen:
		c.Differs, c.Patch, c.File = end-1, p.lines[len(p.lines)-1], ix.line(end-1)
	case (p.shortTrail > fuzz || p.oldOpen || p.newOpen) && end < ix.len():
		c.Differs, c.File = end, ix.line(end)
	case p.shortLead > fuzz && start > 0:
		c.Differs, c.File = start-1, ix.line(start-1)
	}
	return c
}
