package place

import (
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// A side is the old or the new side of a hunk.
type side int

const (
	oldSide side = iota
	newSide
)

// A part is one line of context, an end of the file, or a changed block.
type part struct {
	// from and to are its lines on each side. An end of the file is the line
	// just outside the hunk.
	from, to [2]int
	weight   [2]float64
	changed  bool
	end      bool
}

func (p *part) len(s side) int { return p.to[s] - p.from[s] }

// sought is a hunk as the row of parts that is looked for in a file.
type sought struct {
	*match.Index
	sides  [2]*match.Pattern
	parts  []part
	blocks []int   // the parts that are changed
	total  float64 // the weight of the others
	wordy  int     // how many of the others are more than punctuation
}

// newSought splits h into its parts. Short context ties a hunk to an end of the
// file only if diff made it, which one that states no lines shows it did not.
func newSought(ix *match.Index, h hunk.Hunk, unstated bool) *sought {
	old, new := match.NewPattern(h, ix.Fold), match.NewPattern(h.Reverse(), ix.Fold)
	if unstated {
		old.ShortLead, old.ShortTrail, new.ShortLead, new.ShortTrail = 0, 0, 0, 0
	}
	s := &sought{Index: ix, sides: [2]*match.Pattern{old, new}, parts: make([]part, 0, old.Lead()+old.Trail()+3)}
	at := [2]int{}
	context := func(end bool) {
		p := part{from: at, end: end, weight: [2]float64{fileEnd, fileEnd}}
		if !end {
			w := s.weigh(old.Lines[at[oldSide]], old.Hashes[at[oldSide]])
			p.weight = [2]float64{w, w}
		}
		at = [2]int{at[oldSide] + 1, at[newSide] + 1}
		p.to = at
		s.parts, s.total = append(s.parts, p), s.total+p.weight[oldSide]
		s.wordy += btoi(p.weight[oldSide] > punctuation)
	}
	if old.ShortLead > 0 {
		at = [2]int{-1, -1}
		context(true)
	}
	for k, b := range old.Blocks {
		for at[oldSide] < b.From {
			context(false)
		}
		p := part{from: at, to: [2]int{b.To, new.Blocks[k].To}, changed: true}
		p.weight = [2]float64{s.weighBlock(&p, oldSide), s.weighBlock(&p, newSide)}
		s.blocks, s.parts, at = append(s.blocks, len(s.parts)), append(s.parts, p), p.to
	}
	for at[oldSide] < len(old.Lines) {
		context(false)
	}
	if old.ShortTrail > 0 {
		context(true)
	}
	return s
}

func (s *sought) weigh(line []byte, hash uint64) float64 {
	if !stanza.Wordy(line) {
		return punctuation
	}
	return commonLine + rarity(len(s.Where(hash)))
}

func rarity(n int) float64 { return rareLine / float64(max(n, 1)*max(n, 1)) }

// weighBlock returns what it proves that one side of a block is there whole.
func (s *sought) weighBlock(p *part, sd side) float64 {
	sum := wholeBlock
	for i := p.from[sd]; i < p.to[sd] && sum < mostOfBlock; i++ {
		if stanza.Wordy(s.sides[sd].Lines[i]) {
			sum += rarity(len(s.Where(s.sides[sd].Hashes[i]))) + blockLine*float64(btoi(i > p.from[sd]))
		}
	}
	return min(sum, mostOfBlock)
}

func (s *sought) lines(p *part, sd side) [][]byte { return s.sides[sd].Lines[p.from[sd]:p.to[sd]] }

// contextLine returns the line that part k of the context is.
func (s *sought) contextLine(k int) []byte { return s.lines(&s.parts[k], oldSide)[0] }

// bothSides returns the lines that a changed block removes, and then those that it adds.
func (s *sought) bothSides(p *part) [][]byte {
	return slices.Concat(s.lines(p, oldSide), s.lines(p, newSide))
}

// stands reports whether one side of a part stands at a line of the file.
func (s *sought) stands(p *part, sd side, line int) bool {
	if p.end {
		return p.from[sd] < 0 && line == -1 || p.from[sd] >= 0 && line == s.Len()
	}
	return line >= 0 && line+p.len(sd) <= s.Len() &&
		slices.Equal(s.Hashes[line:line+p.len(sd)], s.sides[sd].Hashes[p.from[sd]:p.to[sd]])
}

// standsWhole reports whether one side stands from a line on, and at the end of the file
// if its context says so.
func (s *sought) standsWhole(start int, sd side) bool {
	want := s.sides[sd].Hashes
	end := start + len(want)
	return start >= 0 && end <= s.Len() && (end == s.Len() || !s.parts[len(s.parts)-1].end) && slices.Equal(s.Hashes[start:end], want)
}

// blind reports whether one side has nothing to show where it is, as an insertion
// without context has.
func (s *sought) blind(sd side) bool { return len(s.sides[sd].Lines) == 0 }

// addsRareLine reports whether the hunk adds a line with words that the file has once, and
// that is not among its old lines. Only the first few such lines are looked at.
func (s *sought) addsRareLine() bool {
	return slices.ContainsFunc(s.lacked(oldSide), func(line []byte) bool { return len(s.Where(s.Fold.Hash(line))) == 1 })
}

// onlyAdds reports whether the hunk removes no line.
func (s *sought) onlyAdds() bool {
	return !slices.ContainsFunc(s.blocks, func(k int) bool { return s.parts[k].len(oldSide) > 0 })
}

// anyLine reports whether a test holds for a line of the file from one up to another.
func (s *sought) anyLine(from, to int, test func(i int) bool) bool {
	for i := from; i < to; i++ {
		if test(i) {
			return true
		}
	}
	return false
}

// hasWords reports whether some parts of the context are more than punctuation.
func (s *sought) hasWords(from, to int) bool {
	return slices.ContainsFunc(s.parts[from:to], func(p part) bool { return p.weight[oldSide] > punctuation })
}

// hasRareLine reports whether the context among some parts has a line that stands once, or an end of the file.
func (s *sought) hasRareLine(from, to int) bool {
	return slices.ContainsFunc(s.parts[from:to], func(p part) bool { return !p.changed && p.weight[oldSide] >= fileEnd })
}
