package lcs

import "github.com/mkpatch/mkpatch/internal/sys/hugepage"

// A problem is two sequences to compare. A strategy answers it by marking the
// elements of a common subsequence as kept. Parts of a problem share its marks.
type problem struct {
	a, b         []int32
	keptA, keptB []bool
}

func newProblem(a, b []int32) problem {
	kept := make([]bool, len(a)+len(b))
	return problem{a: a, b: b, keptA: kept[:len(a)], keptB: kept[len(a):]}
}

// A point lies after x elements of a and y elements of b.
type point struct{ x, y int }

func (p problem) end() point { return point{len(p.a), len(p.b)} }

func (p problem) between(from, to point) problem {
	return problem{
		a: p.a[from.x:to.x], keptA: p.keptA[from.x:to.x],
		b: p.b[from.y:to.y], keptB: p.keptB[from.y:to.y],
	}
}

func (p problem) empty() bool { return len(p.a) == 0 || len(p.b) == 0 }

func (p problem) keep(x, y int) { p.keptA[x], p.keptB[y] = true, true }

// trim keeps the ends that both sides share, and returns what lies between.
func (p problem) trim() problem {
	from, to := point{}, p.end()
	for from.x < to.x && from.y < to.y && p.a[from.x] == p.b[from.y] {
		p.keep(from.x, from.y)
		from = point{from.x + 1, from.y + 1}
	}
	for from.x < to.x && from.y < to.y && p.a[to.x-1] == p.b[to.y-1] {
		to = point{to.x - 1, to.y - 1}
		p.keep(to.x, to.y)
	}
	return p.between(from, to)
}

// outcome sums up the marks.
func (p problem) outcome() Outcome {
	lead, kept := 0, 0
	for lead < min(len(p.a), len(p.b)) && p.keptA[lead] && p.keptB[lead] {
		lead++
	}
	for _, k := range p.keptA {
		if k {
			kept++
		}
	}
	return Outcome{Lead: lead, Kept: kept, Deleted: len(p.a) - kept, Inserted: len(p.b) - kept}
}

// tryAgain has solve answer a fresh copy of p, and takes that answer if it keeps
// more than the present one.
func (p problem) tryAgain(solve func(fresh problem)) {
	fresh := newProblem(p.a, p.b)
	solve(fresh)
	if fresh.outcome().Kept > p.outcome().Kept {
		copy(p.keptA, fresh.keptA)
		copy(p.keptB, fresh.keptB)
	}
}

// changes lists the stretches that are not kept.
func (p problem) changes() []Change {
	// Counting first spares a long list from being copied as it grows.
	n := 0
	p.eachChange(func(Change) { n++ })
	changes := hugepage.Slice[Change](n)[:0]
	p.eachChange(func(c Change) { changes = append(changes, c) })
	return changes
}

func (p problem) eachChange(visit func(Change)) {
	for x, y := 0, 0; x < len(p.a) || y < len(p.b); x, y = x+1, y+1 {
		x0, y0 := x, y
		for x < len(p.a) && !p.keptA[x] {
			x++
		}
		for y < len(p.b) && !p.keptB[y] {
			y++
		}
		if x > x0 || y > y0 {
			visit(Change{A0: x0, A1: x, B0: y0, B1: y})
		}
	}
}
