package levenshtein

import (
	"context"
	"math"
	"slices"
)

// Align returns the pairs of equal elements that a cheapest alignment of a and
// b keeps, by calling keep for each run a[i:i+n], b[j:j+n] in order. Between
// two runs the alignment costs as much as the longer gap. All elements are
// below symbols.
//
// It halves the table as Hirschberg does, so its memory is linear.
func Align(ctx context.Context, a, b []int32, symbols int, keep func(i, j, n int)) error {
	longer := max(len(a), len(b))
	s := aligner{table: newTable(longer, symbols), ahead: make([]int32, longer+1), behind: make([]int32, longer+1), keep: keep}
	p := part{newSide(a), newSide(b), false}.shorterFirst()
	s.solve(ctx, p, s.distance(ctx, p.rows.forward, p.columns.forward, math.MaxInt))
	return ctx.Err()
}

type aligner struct {
	*table
	ahead, behind []int32 // the middle row's cells, as reached from each end
	keep          func(i, j, n int)
}

// A side is a stretch of one sequence, in both directions.
type side struct {
	start             int
	forward, backward []int32
}

func newSide(s []int32) side {
	backward := slices.Clone(s)
	slices.Reverse(backward)
	return side{0, s, backward}
}

func (s side) len() int { return len(s.forward) }

func (s side) slice(from, to int) side {
	return side{s.start + from, s.forward[from:to], s.backward[s.len()-to : s.len()-from]}
}

// A part is a rectangle of the table.
type part struct {
	rows, columns side
	swapped       bool // the rows are those of b
}

func (p part) shorterFirst() part {
	if p.rows.len() > p.columns.len() {
		return part{p.columns, p.rows, !p.swapped}
	}
	return p
}

// solve aligns p, whose distance is known to be cost.
func (s *aligner) solve(ctx context.Context, p part, cost int) {
	p = p.shorterFirst()
	n, m := p.rows.len(), p.columns.len()
	switch {
	case cost == m || ctx.Err() != nil: // keeping nothing is as cheap as any way
	case cost == 0:
		s.keepRun(p, 0, n)
	case n == 1:
		s.keepRun(p, slices.Index(p.columns.forward, p.rows.forward[0]), 1)
	default:
		i := n / 2
		j, before := s.cross(ctx, p, i, cost)
		s.solve(ctx, part{p.rows.slice(0, i), p.columns.slice(0, j), p.swapped}, before)
		s.solve(ctx, part{p.rows.slice(i, n), p.columns.slice(j, m), p.swapped}, cost-before)
	}
}

// keepRun keeps the first n rows of p with the columns from j on.
func (s *aligner) keepRun(p part, j, n int) {
	if p.swapped {
		s.keep(p.columns.start+j, p.rows.start, n)
	} else {
		s.keep(p.rows.start, p.columns.start+j, n)
	}
}

// cross returns the column at which a cheapest path through p crosses row i,
// and the path's cost so far.
func (s *aligner) cross(ctx context.Context, p part, i, cost int) (j, before int) {
	n, m := p.rows.len(), p.columns.len()
	goal := m - n
	s.lastRow(ctx, s.ahead, p.rows.forward[:i], p.columns.forward, goal, cost)
	s.lastRow(ctx, s.behind, p.rows.backward[:n-i], p.columns.backward, goal, cost)
	slack := (cost - goal) / 2
	j = max(i-slack, 0)
	for k := j + 1; k <= min(i+goal+slack, m); k++ {
		if s.ahead[k]+s.behind[m-k] < s.ahead[j]+s.behind[m-j] {
			j = k
		}
	}
	return j, int(s.ahead[j])
}

// lastRow sets cells to the last row of the table that fill computes.
func (t *table) lastRow(ctx context.Context, cells []int32, a, b []int32, goal, bound int) {
	cells[0] = int32(t.fill(ctx, a, b, goal, bound) - sum(t.row[:len(a)+goal]))
	for j, s := range t.row[:len(b)] {
		cells[j+1] = cells[j] + int32(s.value())
	}
}
