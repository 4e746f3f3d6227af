package place

import (
	"math"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// A fit is one side of a hunk as it stands at a place.
type fit struct {
	side   side
	blocks []int // the line on which each block starts
	end    int   // the line after the last
	fuzz   int
	split  bool    // the lines between its blocks are not the hunk's
	weight float64 // of the blocks, and of the context that adjoins them
	held   bool    // a line with words, or an end of the file, adjoins it
	// made says that it has added lines which stand nowhere else, so the patch has been applied.
	made bool
	// above and below count the outer context lines that adjoin the changes.
	above, below int
}

// state says which side of the hunk stands at a place, if any does.
func (s *search) state(at *place) finding {
	// Both stand there if the added lines begin like the context after them. The side
	// that explains more lines is meant.
	f := s.read(at, s.lean)
	if other := s.read(at, 1-s.lean); f == nil || other != nil && s.explainsMore(other, f) {
		f = other
	}
	if f == nil || f.fuzz > s.opts.Fuzz || !s.credible(at, f) {
		return finding{}
	}
	start, spelled := f.blocks[0]-s.sides[f.side].Lead(), s.asSpelled(at, f)
	out := Outcome{Line: max(start, 0), Offset: start - s.sides[f.side].Start, Fuzz: spelled.fuzz, Split: f.split, Blind: s.blind(f.side)}
	if abs(out.Offset) > s.opts.MaxOffset || s.restsOnSpelling(at) {
		return finding{}
	}
	if line := s.trace(at, spelled); line >= 0 && (!s.opts.Nearest || f.side == newSide) {
		return finding{Outcome: Outcome{State: [...]State{Doubled, Remains}[f.side], Line: out.Line, Places: []int{out.Line, line}}}
	}
	if s.gapes(at, f) || s.restsOnNeighbours(at, f) || s.leavesTail(f) || s.leavesHead(at, f) || s.handsOverDrift(spelled) ||
		at.named && !at.stanza.Holds(f.blocks[0], f.end) {
		return finding{}
	}
	out.State = [...]State{Fits, Present}[f.side]
	return finding{out, f}
}

// explainsMore reports whether fit f is clearly the heavier of two at one place. If
// neither is, it takes less fuzz, or else it alone has a line that the other lacks.
func (s *search) explainsMore(f, other *fit) bool {
	switch {
	case math.Abs(f.weight-other.weight) > margin:
		return f.weight > other.weight
	case f.fuzz != other.fuzz:
		return f.fuzz < other.fuzz
	case f.fuzz > 0 && len(s.lacked(f.side))+len(s.lacked(other.side)) == 0:
		return len(s.sides[f.side].Lines) > len(s.sides[other.side].Lines) // by a blank line, say
	}
	return len(s.lacked(other.side)) > 0 && len(s.lacked(f.side)) == 0 || s.blind(other.side)
}

// read returns one side of the hunk at a place, or nil if its blocks are not there.
func (s *search) read(at *place, sd side) *fit {
	f := &fit{side: sd, blocks: make([]int, len(s.blocks))}
	last := len(s.blocks) - 1
	for n, k := range s.blocks {
		p := &s.parts[k]
		line, above, below := s.readBlock(at, f, k)
		if line == nowhere || n > 0 && (above == 0 || line == f.end) || n < last && below == 0 {
			return nil
		}
		if n > 0 && (s.standsEarlier(f, n, line) || s.crosses(at, f.end, line)) {
			return nil
		}
		if n == 0 {
			f.above = above
		} else if line-f.end != p.from[sd]-s.parts[s.blocks[n-1]].to[sd] || above < k-s.blocks[n-1]-1 {
			f.split, f.fuzz = true, max(f.fuzz, 1, min(k-s.blocks[n-1]-1, match.UsualContext)-min(above, f.below))
		}
		f.blocks[n], f.end, f.below = line, line+p.len(sd), below
		f.weight += p.weight[sd]
		for _, c := range s.parts[k-above*btoi(n == 0) : k+1+below] {
			if !c.changed {
				f.weight, f.held = f.weight+c.weight[sd], f.held || c.weight[sd] > punctuation
			}
		}
	}
	f.fuzz = max(f.fuzz, s.fuzz(at, f, -1), s.fuzz(at, f, +1))
	if !s.closed(at, f) || !s.endsRightly(f) || !s.intact(f) {
		return nil
	}
	f.made = sd == newSide && s.addsRareLine()
	return f
}

// standsEarlier reports whether the nth block, which seems to have moved down to line to,
// also stands higher up with some of its context. The one at line to may then belong to
// the next stanza. f has the blocks before it.
func (s *search) standsEarlier(f *fit, n, to int) bool {
	k, sd, from := s.blocks[n], f.side, f.end+1
	p := &s.parts[k]
	if to-from < k-s.blocks[n-1] {
		return false
	}
	for line := from; line < to; line++ {
		if s.stands(p, sd, line) {
			above, below := s.adjoining(k, line-1, -1), s.adjoining(k, line+p.len(sd), +1)
			if above+below > 1 && (s.hasWords(k-above, k) || s.hasWords(k+1, k+1+below)) {
				return true
			}
		}
	}
	return false
}

// readBlock returns the line on which the block that is part k stands, after those that
// f has so far, and how much context adjoins it there.
func (s *search) readBlock(at *place, f *fit, k int) (line, above, below int) {
	p, sd := &s.parts[k], f.side
	from, to := s.slot(at, k)
	tries := []int{from, to - p.len(sd)}
	if at.whole[sd] { // Among equal lines the alignment may have paired others.
		tries = []int{at.start + p.from[sd]}
	}
	// Where the alignment has a gap, a block that proves little could be read on either side of it.
	sure := at.whole[sd] || from == to-p.len(sd) || p.weight[sd] >= wholeBlock+rareLine
	line, above, below = nowhere, -1, -1
	for _, try := range tries {
		if try < f.end || !s.stands(p, sd, try) {
			continue
		}
		a, b := s.adjoining(k, try-1, -1), s.adjoining(k, try+p.len(sd), +1)
		if a+b > above+below && (sure || !s.pairedElsewhere(at, k-a, try-a, a) && !s.pairedElsewhere(at, k+1, try+p.len(sd), b)) {
			line, above, below = try, a, b
		}
	}
	return line, above, below
}

// pairedElsewhere reports whether, of n context lines from part k on, which stand from a
// line of the file on, a place pairs one with another line. They are then a twin's, which
// the alignment has only run into, and that twin has a score of its own.
func (s *search) pairedElsewhere(at *place, k, line, n int) bool {
	for i := range n {
		if a, found := at.find(k + i); found && at.anchors[a].line != line+i && s.parts[k+i].weight[oldSide] > punctuation {
			return true
		}
	}
	return false
}

// adjoining counts the context next to part k that stands, without a gap, from a
// line of the file on.
func (s *search) adjoining(k, line, step int) (n int) {
	for k += step; 0 <= k && k < len(s.parts) && !s.parts[k].changed && s.stands(&s.parts[k], oldSide, line+n*step); k += step {
		n++
	}
	return n
}

// fuzz returns how many lines of the outer context above (step -1) or below (step +1)
// a fit have to be overlooked.
func (s *search) fuzz(at *place, f *fit, step int) int {
	old := s.sides[oldSide]
	k, next, adjoining, lines, short := s.blocks[0], f.blocks[0]-1, f.above, old.Lead(), old.ShortLead
	if step > 0 {
		k, next, adjoining, lines, short = s.blocks[len(s.blocks)-1], f.end, f.below, old.Trail(), old.ShortTrail
	}
	if adjoining == lines+btoi(short > 0) {
		return 0
	}
	if adjoining == lines && step > 0 && s.parts[k].len(oldSide) > 0 && (at.distinct || at.named) {
		return 1 // the context is cut short, but the removed lines show where the change ends
	}
	unmatched, near := 0, 0
	for n := 1; n <= lines; n++ {
		if !at.anchored(k + n*step) {
			unmatched, near = unmatched+1, near+btoi(n <= match.UsualContext)
		}
	}
	pinned := f.above+f.below > 0 || f.end > f.blocks[0]
	if pinned && (at.named || s.isOwn(at, f, step) || near <= DefaultFuzz && s.isSure(at, f, k, step, next)) {
		return min(max(near, 1), DefaultFuzz) // It counts how many lines differ, and not how near they are.
	}
	return max(min(lines, match.UsualContext)-adjoining+short, 1, unmatched)
}

// isSure reports whether a fit is in the right place even though the context above (step -1)
// or below (step +1) its block k does not adjoin it. next is the line that does.
func (s *search) isSure(at *place, f *fit, k, step, next int) bool {
	p, old := &s.parts[k], s.sides[oldSide]
	beside := k + step
	if at.distinct && 0 <= beside && beside < len(s.parts) && !s.parts[beside].end && !at.anchored(beside) &&
		0 <= next && next < s.Len() && variant(s.contextLine(beside), s.Line(next)) {
		return true // That line is only edited.
	}
	if f.above+f.below == 0 || at.lacks >= rareLine {
		return false
	}
	// It replaces a rare line and has hardly moved; or it is small, and has its name with it.
	return at.distinct && min(p.len(oldSide), p.len(newSide)) > 0 && p.weight[f.side] >= wholeBlock+rareLine && abs(at.start-s.near) <= len(old.Lines) ||
		len(s.blocks) == 1 && max(p.len(oldSide), p.len(newSide)) < stanza.LeastLines && s.namedByContext(at)
}

// endsRightly checks the missing newline that a side may end with.
func (s *search) endsRightly(f *fit) bool {
	p := s.sides[f.side]
	if p.Trail() == 0 && (p.OldOpen || p.NewOpen) && f.end != s.Len() {
		return false // the line would run into the next
	}
	return p.OldOpen == p.NewOpen || p.OldOpen == match.Open(s.Data)
}

// intact checks against the bytes what hashes have found. Changed lines fit in no other spelling.
func (s *search) intact(f *fit) bool {
	for n, k := range s.blocks {
		for i, line := range s.lines(&s.parts[k], f.side) {
			if !literally(s.Fold).Equal(line, s.Line(f.blocks[n]+i)) {
				return false
			}
		}
	}
	return true
}

// closed reports whether the context meets where a side has no lines of its own.
// If other lines part it, they may be the hunk's, edited, and nothing says whether
// the change goes above or below them.
func (s *search) closed(at *place, f *fit) bool {
	k := s.blocks[0]
	if f.fuzz == 0 || f.end > f.blocks[0] {
		return true
	}
	if s.gapes(at, f) {
		return false
	}
	// A blank line next to the place may have found another partner.
	for _, step := range []int{-1, +1} {
		n := k + step
		for 0 <= n && n < len(s.parts) && s.parts[n].weight[oldSide] == punctuation {
			n += step
		}
		if f.side == newSide && !at.named && at.anchored(n) && !s.parts[n].end && s.parted(at, n) {
			return false
		}
	}
	return true
}

// gapes reports whether the first or the last block of a fit has no lines, and its
// context stands on both sides of it, but not next to each other.
func (s *search) gapes(at *place, f *fit) bool {
	open := func(k, adjoining int) bool {
		return s.parts[k].len(f.side) == 0 && adjoining == 0 && at.anchored(k-1) && at.anchored(k+1) && !s.parts[k+1].end
	}
	return s.opts.Fuzz <= DefaultFuzz && (open(s.blocks[0], f.above) || open(s.blocks[len(s.blocks)-1], f.below))
}
