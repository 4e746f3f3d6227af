package place

import (
	"math/bits"
)

// A spot is a place where a pattern could go.
type spot struct {
	start  int   // the line on which the pattern's first line falls
	blocks []int // the line on which each block starts
	end    int   // the line after the last one that is removed
	fuzz   int
	split  bool // the blocks were placed one by one
	evidence
	// headed says that the place lies under the hunk's heading.
	headed bool
}

// evidence sums the weights of matching lines. A line that the file holds once
// weighs 1, and one that it holds n times 1/n.
type evidence struct {
	context float64 // of the context lines
	removed float64 // of the removed lines
	// filler counts matching lines with no letter or digit. They tell two
	// places apart but place nothing.
	filler int
	// missed counts the other context lines that are not there.
	missed int
}

func (e evidence) support() float64 { return e.context + e.removed }

const fillerWeight = 0.05

func (e evidence) contextScore() float64 { return e.context + fillerWeight*float64(e.filler) }

// weigh returns the evidence of a range of the pattern's lines that matches.
func (ix *index) weigh(p *pattern, from, to int) evidence {
	var e evidence
	for i := from; i < to; i++ {
		switch w := ix.Weight(&p.Pattern, i); {
		case p.removes(i):
			e.removed += w
		case w == 0:
			e.filler++
		default:
			e.context += w
		}
	}
	return e
}

// slack is how far a context line may have moved and still count, at
// movedWeight of its weight: lines come and go between context lines too.
const (
	slack       = 3
	movedWeight = 0.75
)

// weighOuter adds the evidence of the n context lines from first outwards, in
// steps of +1 or -1, and returns the fuzz that they need.
func (ix *index) weighOuter(p *pattern, s *spot, first, n, step int) (fuzz int) {
	for k := range n {
		i := first + k*step
		w := ix.Weight(&p.Pattern, i)
		if ix.holds(s.start+i, p.Hashes[i]) {
			if s.context += w; w == 0 {
				s.filler++
			}
			continue
		}
		fuzz = max(fuzz, n-k)
		moved := false
		for j := 0; j <= k+slack && !moved; j++ {
			moved = ix.holds(s.start+first+j*step, p.Hashes[i])
		}
		if moved {
			s.context += movedWeight * w
		} else if w > 0 {
			s.missed++
		}
	}
	return fuzz
}

func (ix *index) holds(line int, hash uint64) bool {
	return 0 <= line && line < ix.Len() && ix.Hashes[line] == hash
}

// The evidence that a place needs, as measured with the drift benchmark.
const (
	minSupport       = 1   // with fuzz
	minHeadedSupport = 0.5 // with fuzz, under the hunk's own heading
	minAstraySupport = 6   // with fuzz, in a function other than the hunk's
	// missCost is the need for each context line that is not there, times the
	// number of binary digits in the distance from the expected line.
	missCost = 0.15
	// farDigits is where distance stops counting: whole files drift that far.
	farDigits = 5
)

// credible reports whether there is evidence enough for a place other than the
// expected one. Where a hunk's own code is gone, what fits best is other code
// like it, so the need grows with each sign that this is some other place.
func (s *search) credible(at *spot) bool {
	need := 0.0
	switch {
	case at.fuzz > 0 && at.headed:
		need = minHeadedSupport
	case at.fuzz > 0:
		need = minSupport
	}
	if !at.headed && !s.opts.Nearest {
		digits := float64(bits.Len(uint(abs(at.start - s.near))))
		need = max(need, missCost*float64(at.missed)*min(digits, farDigits))
		if astray := s.astray(at); astray && at.fuzz > 0 {
			need = max(need, digits-1.5, minAstraySupport)
		} else if astray {
			need = digits - 1.5
		}
	}
	return at.support() > 0 && at.support() >= need
}
