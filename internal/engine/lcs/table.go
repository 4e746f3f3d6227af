package lcs

import "github.com/mkpatch/mkpatch/internal/sys/hugepage"

// tableStrips bounds the table that is held whole, to 2 MiB.
const tableStrips = 1 << 16

func stripsOf(b []int32) int { return (len(b) + stripWidth - 1) / stripWidth }

// fitsTable reports whether p's table is small, or too narrow to be halved.
func fitsTable(p problem) bool {
	strips := stripsOf(p.b)
	return strips == 1 || len(p.a) <= tableStrips/strips
}

// table fills in p's whole table and follows a shortest path from the start.
// It stops at the first match that brings x+y to reach, and returns the point
// after the last match that it kept.
func (s *solver) table(p problem, reach int64) (last point) {
	// A path is read off against the direction of filling, so fill backwards.
	n, m := len(p.a), len(p.b)
	s.backA, s.backB = reversed(s.backA, p.a), reversed(s.backB, p.b)
	s.rows, s.carries = hugepage.Resize(s.rows, n*stripsOf(p.b)), hugepage.Resize(s.carries, n)
	clear(s.carries)
	for i := range stripsOf(p.b) {
		columns := s.backB[i*stripWidth : min((i+1)*stripWidth, m)]
		s.sweep(s.backA, columns, s.carries, s.rows[i*n:])
	}
	// Where deleting and inserting are as good, an element that b lacks goes
	// first. Else a window would use up b on a path that it then abandons.
	s.markB(p.b, 1)
	defer s.markB(p.b, 0)
	for x, y := 0, 0; x < n && y < m && int64(last.x)+int64(last.y) < reach; {
		switch row, column := n-1-x, m-1-y; {
		case p.a[x] == p.b[y]:
			p.keep(x, y)
			x, y = x+1, y+1
			last = point{x, y}
		case s.counts[p.a[x]].b > 0 && s.rows[column/stripWidth*n+row].has(column%stripWidth):
			y++
		default:
			x++
		}
	}
	return last
}

// markB sets the count in b of each of its symbols.
func (s *solver) markB(b []int32, count int32) {
	for _, sym := range b {
		s.counts[sym].b = count
	}
}
