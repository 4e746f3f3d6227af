// Package levenshtein computes Levenshtein distances and alignments of
// sequences of small integers, 64 cells of the dynamic program at a step.
//
// The step is that of Myers, "A fast bit-vector algorithm for approximate
// string matching based on dynamic programming" (1999). Neighbouring cells of
// the table differ by at most one, so two bits tell each from the last.
package levenshtein

import (
	"math/bits"
	"slices"
)

// Height is the number of rows that one step covers.
const Height = 64

// A slope tells how a cell differs from the one on its left.
type slope uint8

const (
	rising  slope = 1
	falling slope = 2
)

func (s slope) value() int { return int(s&rising) - int(s>>1) }

// A column holds a bit for each cell that is one more, or one less, than the
// cell above it.
type column struct{ more, less uint64 }

// firstColumn counts up, since it compares with nothing.
var firstColumn = column{more: ^uint64(0)}

// next returns the column on the right of c, whose element equals that of the
// rows in match and whose cell above the first row has the slope top. It also
// returns the rows in which that column rises and falls from c.
func (c column) next(match uint64, top slope) (next column, rises, falls uint64) {
	down := match | c.less
	match |= uint64(top >> 1)
	sum := match&c.more + c.more
	level := (sum | (c.more | match)) &^ c.less
	falls = c.more & (sum ^ c.more | match)
	above := level<<1 + uint64(^top&rising)
	return column{falls<<1 + uint64(top>>1) | above&^down, down &^ above}, ^level, falls
}

// growth returns by how much the cells of c grow over its first rows.
func (c column) growth(rows int) int {
	return bits.OnesCount64(c.more<<(Height-rows)) - bits.OnesCount64(c.less<<(Height-rows))
}

// Short returns the distance of a and b, where a has at most Height elements.
// It compares every pair and allocates nothing, which for a word or two is
// faster than numbering the elements.
func Short[T comparable](a, b []T) int {
	c := firstColumn
	for _, y := range b {
		var match uint64
		for _, x := range slices.Backward(a) {
			var bit uint64
			if x == y {
				bit = 1
			}
			match = match<<1 + bit
		}
		c, _, _ = c.next(match, rising)
	}
	return len(b) + c.growth(len(a))
}
