package levenshtein

import "context"

// A table works through the dynamic program in strips of Height rows. It keeps
// one row and one strip's matches, so its memory is linear whatever the
// alphabet.
type table struct {
	match []uint64 // for each symbol, the rows of the strip that hold it
	row   []slope  // the last row that was computed
}

func newTable(columns, symbols int) *table {
	return &table{match: make([]uint64, symbols), row: make([]slope, columns)}
}

// Distance returns the distance of a and b if it is at most limit, and
// otherwise a greater number. All elements are below symbols.
func Distance(a, b []int32, symbols, limit int) int {
	if len(a) > len(b) {
		a, b = b, a
	}
	return newTable(len(b), symbols).distance(context.Background(), a, b, limit)
}

// distance tries ever wider bands, so that similar sequences cost little. It
// needs len(a) <= len(b). If ctx ends, the result means nothing.
func (t *table) distance(ctx context.Context, a, b []int32, limit int) int {
	surplus := len(b) - len(a)
	if surplus > limit {
		return surplus
	}
	limit = min(limit, len(b))
	for bound := surplus + Height; ; bound *= 4 {
		if bound > limit/3 {
			bound = limit
		}
		if d := t.fill(ctx, a, b, surplus, bound); d <= bound || bound == limit {
			return d
		}
	}
}

// fill computes the rows for a, within the band of diagonals that a path of at
// most bound edits can touch if it ends on the diagonal goal (Ukkonen,
// "Algorithms for approximate string matching", 1985). Cells on such a path
// come out exact, and others never too low.
//
// It returns the last row's cell on the goal diagonal. Cells never fall along
// a diagonal, so it stops as soon as that one is above bound.
func (t *table) fill(ctx context.Context, a, b []int32, goal, bound int) int {
	row := t.row[:len(b)]
	for j := range row {
		row[j] = rising
	}
	slack := (bound - goal) / 2
	cell := goal
	for top := 0; top < len(a) && cell <= bound && ctx.Err() == nil; top += Height {
		strip := a[top:min(top+Height, len(a))]
		for i, symbol := range strip {
			t.match[symbol] |= 1 << i
		}
		// The goal diagonal enters the strip at this column. Its next known
		// cell is reached by going down there and then along the last row.
		enter := top + goal
		left, right := max(top-slack, 0), min(enter+len(strip)+slack, len(b))
		c := sweep(firstColumn, t.match, b[left:enter], row[left:], len(strip))
		sweep(c, t.match, b[enter:right], row[enter:], len(strip))
		cell += c.growth(len(strip)) + sum(row[enter:enter+len(strip)])
		for _, symbol := range strip {
			t.match[symbol] = 0
		}
	}
	return cell
}

// sweep moves c over the columns for b, and row from the top of a strip with
// that many rows to its bottom.
func sweep(c column, match []uint64, b []int32, row []slope, rows int) column {
	row = row[:len(b)]
	last := uint(rows-1) % Height
	for j, symbol := range b {
		var rises, falls uint64
		c, rises, falls = c.next(match[symbol], row[j])
		row[j] = slope(rises>>last&1 + falls>>last&1<<1)
	}
	return c
}

func sum(slopes []slope) int {
	n := 0
	for _, s := range slopes {
		n += s.value()
	}
	return n
}
