package place

import (
	"cmp"
	"math"
	"slices"

	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// nowhere is the line of a part that has no partner in the file.
const nowhere = math.MinInt32

// An anchor pairs one side of a part with the lines from one line of the file on.
type anchor struct {
	part, line int
	side       side
}

// A place is an alignment of a hunk with the file. The hunk need not fit there.
type place struct {
	anchors []anchor // in order
	// from and to are the lines of the file that stand where the changes are.
	from, to int
	start    int // the line on which the hunk's first line falls
	// weight is what the lines there prove, and lacks what those that are not
	// there would. score adds where the place is.
	weight, lacks, score float64
	handicap             float64 // the part of score that makes up for a light side
	missing              int     // how many lines of context it lacks, not counting punctuation
	// foreign is the line by which the hunk names its stanza, if the place is in another.
	foreign  []byte
	whole    [2]bool // for each side of the hunk, whether it stands there line for line
	distinct bool    // most of its lines stand nowhere else
	repeats  bool    // at least one of them also stands elsewhere
	under    standing
	title    *title        // that of the hunk, if the place is found by it
	named    bool          // it is in the stanza that the heading names
	stanza   stanza.Stanza // that stanza
}

// places aligns the hunk with the file wherever it has a rare line, and around the
// lines in near.
func (s *sought) places(near []int) []*place {
	var found []*place
	seen := map[anchor]bool{}
	try := func(a anchor) {
		if p := &s.parts[a.part]; len(found) == maxPlaces || seen[a] || p.len(a.side) == 0 || !s.stands(p, a.side, a.line) {
			return
		}
		at := s.align(a, stretch{0, len(s.parts)})
		// Beyond a gap lies what may be another stanza, with a better alignment of its own.
		for _, b := range at.anchors {
			seen[b] = seen[b] || s.inStep(a, b)
		}
		found = append(found, at)
	}
	tryStart := func(start int, sd side) {
		for k, p := range s.parts[:min(len(s.parts), maxMisses)] {
			if p.weight[sd] > punctuation {
				try(anchor{k, start + p.from[sd], sd * side(btoi(p.changed))})
			}
		}
	}
	tryStart(near[0], oldSide)
	tryStart(near[0], newSide)
	seeds := s.seeds()
	for _, sd := range []side{oldSide, newSide} {
		if len(seeds) > 0 && len(seeds[0].lines) <= fewPlaces || s.blind(sd) {
			continue
		}
		// Where all lines are common, only a whole side is rare.
		for _, line := range near {
			n := 0
			for start := range s.Occurrences(s.sides[sd].Hashes, line, 0, s.Len()) {
				if tryStart(start, sd); n == 2 {
					break
				}
				n++
			}
		}
	}
	for _, seed := range seeds[:min(len(seeds), fewPlaces)] {
		for _, line := range seed.around(near) {
			try(anchor{seed.part, int(line) - seed.within, seed.side})
		}
	}
	if last := len(s.parts) - 1; s.parts[last].end {
		try(anchor{last, s.Len(), oldSide})
	}
	return found
}

// inStep reports whether two anchors are as far apart in the file as in the hunk.
func (s *sought) inStep(a, b anchor) bool {
	from, to := s.parts[a.part].from, s.parts[b.part].from
	return b.line-a.line == to[oldSide]-from[oldSide] || b.line-a.line == to[newSide]-from[newSide]
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}

// A seed is the rarest line of a part, with the lines of the file that equal it.
type seed struct {
	part, within int
	side         side
	lines        []int32
}

// seeds returns the seeds of all parts that have any, the rarest first.
func (s *sought) seeds() (seeds []seed) {
	for k := range s.parts {
		p := &s.parts[k]
		for sd := oldSide; !p.end && int(sd) <= btoi(p.changed); sd++ {
			best := seed{part: k, side: sd}
			for i, hash := range s.sides[sd].Hashes[p.from[sd]:p.to[sd]] {
				if lines := s.Where(hash); i == 0 || len(lines) < len(best.lines) {
					best.within, best.lines = i, lines
				}
			}
			if len(best.lines) > 0 {
				seeds = append(seeds, best)
			}
		}
	}
	slices.SortStableFunc(seeds, func(a, b seed) int { return len(a.lines) - len(b.lines) })
	return seeds
}

// around returns all lines of a rare seed, and of a common one those next to near.
func (s seed) around(near []int) (lines []int32) {
	if len(s.lines) <= fewPlaces {
		return s.lines
	}
	for _, line := range near {
		i, _ := slices.BinarySearch(s.lines, int32(min(line, math.MaxInt32)))
		lines = append(lines, s.lines[max(i-1, 0):min(i+2, len(s.lines))]...)
	}
	return lines
}

// align returns the best alignment that holds an anchor. Only the parts in loose may
// come after a gap.
func (s *sought) align(a anchor, loose stretch) *place {
	above, below := s.extend(a, -1, loose), s.extend(a, +1, loose)
	at := &place{weight: above.weight + s.parts[a.part].weight[a.side] + below.weight, lacks: s.total, missing: s.wordy}
	for p := above; p.prev != nil; p = p.prev {
		at.anchors = append(at.anchors, p.anchor)
	}
	for p := below; p != nil; p = p.prev {
		at.anchors = append(at.anchors, p.anchor)
	}
	slices.SortFunc(at.anchors, func(a, b anchor) int { return a.part - b.part })
	for _, a := range at.anchors {
		if p := &s.parts[a.part]; !p.changed {
			at.lacks -= p.weight[oldSide]
			at.missing -= btoi(p.weight[oldSide] > punctuation)
		}
	}
	at.from, _ = s.slot(at, s.blocks[0])
	_, at.to = s.slot(at, s.blocks[len(s.blocks)-1])
	at.to, at.start = max(at.to, at.from), at.from-s.sides[oldSide].Lead()
	return at
}

// A path is an alignment from a first anchor to the one that it ends with.
type path struct {
	anchor
	weight float64
	prev   *path
}

// extend returns the best path from an anchor through the parts above it (step -1)
// or below it (step +1). It is a dynamic program that keeps only the best few paths.
func (s *sought) extend(first anchor, step int, loose stretch) *path {
	best := &path{anchor: first}
	live := append(make([]*path, 0, 4*maxPaths), best)
	for k := first.part + step; 0 <= k && k < len(s.parts) && (k-best.part)*step <= maxMisses; k += step {
		for _, prev := range live {
			for sd := oldSide; int(sd) <= btoi(s.parts[k].changed); sd++ {
				if next, ok := s.follow(prev, k, sd, step, loose.holds(k)); ok {
					i := slices.IndexFunc(live, func(p *path) bool { return p.anchor == next.anchor })
					if i < 0 {
						live = append(live, new(next))
					} else if next.weight > live[i].weight {
						*live[i] = next
					}
				}
			}
		}
		slices.SortStableFunc(live, func(a, b *path) int { return cmp.Compare(b.weight, a.weight) })
		live, best = live[:min(len(live), maxPaths)], live[0]
	}
	return best
}

// follow continues a path with one side of part k, at the cheapest line that has it.
func (s *sought) follow(prev *path, k int, sd side, step int, mayGap bool) (_ path, ok bool) {
	p, last := &s.parts[k], &s.parts[prev.part]
	if p.len(sd) == 0 {
		return path{}, false
	}
	// The parts in between may take as many lines as either side gives them.
	edge, upper, lower := prev.line+last.len(prev.side), last, p
	if step < 0 {
		edge, upper, lower = prev.line-p.len(sd), p, last
	}
	old, new := lower.from[oldSide]-upper.to[oldSide], lower.from[newSide]-upper.to[newSide]
	skipped, off := 0, maxGap+1
	consider := func(n int) {
		if d := min(abs(n-old), abs(n-new)); d < off && s.stands(p, sd, edge+n*step) {
			skipped, off = n, d
		}
	}
	consider(old)
	consider(new)
	for n := 0; off > 0 && n < max(old, new)+off; n++ {
		consider(n)
	}
	line, weight := edge+skipped*step, prev.weight+p.weight[sd]
	firstSkipped := min(line+p.len(sd), prev.line+last.len(prev.side))
	switch {
	case off > maxGap, off > 0 && !mayGap:
		return path{}, false
	case off >= stanza.LeastLines && s.leavesBlock(firstSkipped, skipped):
		return path{}, false // The part is another stanza's. A shorter gap may be only a new label.
	case off > 0:
		weight -= gap + gapLine*float64(off)
	case skipped == 0 && (k-prev.part)*step == 2:
		weight += wholeBlock // the empty side of the block in between
	}
	return path{anchor{k, line, sd}, weight, prev}, true
}

// leavesBlock reports whether the n lines that start at from hold the start of another block,
// so that the line below them is not in the block of the line above. At the margin, a blank
// line starts a block.
func (s *sought) leavesBlock(from, n int) bool {
	if from < 1 || from+n >= s.Len() {
		return false
	}
	above, below := stanza.Indent(s.Line(from-1)), stanza.Indent(s.Line(from+n))
	if above == 0 && below == 0 {
		return s.anyLine(from+1, from+n, func(i int) bool { return stanza.StartsParagraph(s.Table, i) })
	}
	depth := max(min(above+btoi(above >= 0), below), 0)
	return s.anyLine(from, from+n, func(i int) bool { return stanza.IsParent(s.Line(i), depth) })
}

// slot returns the lines of the file that stand where part k would, going by the
// anchors next to it.
func (s *sought) slot(at *place, k int) (from, to int) {
	i, found := at.find(k)
	p := &s.parts[k]
	if found {
		return at.anchors[i].line, at.anchors[i].line + p.len(at.anchors[i].side)
	}
	from, to = nowhere, nowhere
	if i > 0 {
		a := at.anchors[i-1]
		from = a.line + s.parts[a.part].len(a.side) + p.from[oldSide] - s.parts[a.part].to[oldSide]
	}
	if i < len(at.anchors) {
		a := at.anchors[i]
		to = a.line - (s.parts[a.part].from[oldSide] - p.to[oldSide])
	}
	switch {
	case len(at.anchors) == 0:
		return at.from, at.to
	case from == nowhere:
		from = to - p.len(oldSide)
	case to == nowhere:
		to = from + p.len(oldSide)
	case from > to && at.anchors[i].part == k+1:
		from = to
	}
	from = min(max(from, 0), s.Len())
	return from, min(max(to, from), s.Len())
}

// find returns where the anchor of part k is or would be.
func (at *place) find(k int) (i int, found bool) {
	return slices.BinarySearchFunc(at.anchors, k, func(a anchor, k int) int { return a.part - k })
}

func (at *place) anchored(k int) bool {
	_, found := at.find(k)
	return found
}

// overlaps reports whether two alignments pair some part with the same lines.
func (at *place) overlaps(other *place) bool {
	return slices.ContainsFunc(at.anchors, func(a anchor) bool {
		i, found := other.find(a.part)
		return found && other.anchors[i] == a
	})
}

func abs(n int) int { return max(n, -n) }
