package lcs

import "math/bits"

// This file fills in the classic table of LCS lengths, a row for each element
// of a and a column for each of b, at 64 cells a step (Allison and Dix, 1986;
// Hyyrö, 2004). Neighbouring cells differ by 0 or 1, so a row is a bit vector,
// and one addition gives the next row.
//
// The table is swept in upright strips. The strip's part of the row then stays
// in registers, and it needs match masks for few symbols, however many there
// are in all. What passes from strip to strip is the carry of each addition.

// stripWidth is the number of columns in a strip.
const stripWidth = 256

// A strip holds one bit for each column. In a row, the bit is 0 where the
// length grows from the column before.
type strip struct{ w0, w1, w2, w3 uint64 }

// stripMasks holds the columns that each symbol of a strip stands in. The first
// mask is empty, for all other symbols.
type stripMasks [stripWidth + 1]strip

func (v *strip) word(column int) *uint64 {
	switch column / 64 {
	case 0:
		return &v.w0
	case 1:
		return &v.w1
	case 2:
		return &v.w2
	}
	return &v.w3
}

func (v *strip) set(column int)      { *v.word(column) |= 1 << (column & 63) }
func (v *strip) has(column int) bool { return *v.word(column)>>(column&63)&1 != 0 }

// sweep fills in one strip of the table, row by row. It updates each row's
// carry, which is 1 where the length at the right edge grows from the row
// before, and records the rows if there is room for them.
func (s *solver) sweep(a, columns []int32, carries []uint8, rows []strip) {
	var masks stripMasks
	for y, sym := range columns {
		if s.slots[sym] == 0 {
			s.slots[sym] = uint16(y + 1)
		}
		masks[s.slots[sym]].set(y)
	}
	addRows(a, s.slots, &masks, carries, rows)
	for _, sym := range columns {
		s.slots[sym] = 0
	}
}

// addRows is the inner loop of sweep.
func addRows(a []int32, slots []uint16, masks *stripMasks, carries []uint8, rows []strip) {
	const ones = ^uint64(0)
	v := strip{ones, ones, ones, ones}
	carries = carries[:len(a)]
	for x, sym := range a {
		m := &masks[slots[sym]]
		u := strip{v.w0 & m.w0, v.w1 & m.w1, v.w2 & m.w2, v.w3 & m.w3}
		s0, c := bits.Add64(v.w0, u.w0, uint64(carries[x]))
		s1, c := bits.Add64(v.w1, u.w1, c)
		s2, c := bits.Add64(v.w2, u.w2, c)
		s3, c := bits.Add64(v.w3, u.w3, c)
		carries[x] = uint8(c)
		v = strip{s0 | (v.w0 ^ u.w0), s1 | (v.w1 ^ u.w1), s2 | (v.w2 ^ u.w2), s3 | (v.w3 ^ u.w3)}
		if x < len(rows) {
			rows[x] = v
		}
	}
}

// A band holds the paths with at most so many deletions and insertions.
type band struct{ deletions, insertions int }

// lastColumn returns, for each element of a, by how much it lengthens the LCS
// of b and the elements before it. Matches outside the band may be missed.
func (s *solver) lastColumn(a, b []int32, within band) []uint8 {
	carries := make([]uint8, len(a))
	for y := 0; y < len(b) && !s.stopped(); y += stripWidth {
		end := min(y+stripWidth, len(b))
		bottom := min(end+within.deletions, len(a))
		top := min(max(y-within.insertions, 0), bottom)
		s.sweep(a[top:bottom], b[y:end], carries[top:bottom], nil)
	}
	return carries
}

func sum(column []uint8) int {
	n := 0
	for _, c := range column {
		n += int(c)
	}
	return n
}
