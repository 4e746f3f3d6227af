package myers

import "github.com/mkpatch/mkpatch/internal/engine/lcs"

// A gapList collects the changes between runs of kept elements.
type gapList struct {
	changes []lcs.Change
	x, y    int // the end of the last run
}

// keep notes that the n elements from old[x] and new[y] on are equal.
func (g *gapList) keep(x, y, n int) {
	if n > 0 {
		g.changeUpTo(x, y)
		g.x, g.y = x+n, y+n
	}
}

func (g *gapList) changeUpTo(x, y int) {
	if x > g.x || y > g.y {
		g.changes = append(g.changes, lcs.Change{A0: g.x, A1: x, B0: g.y, B1: y})
	}
}

// script ends the list for sequences of n and m elements.
func (g *gapList) script(n, m int) Script {
	g.changeUpTo(n, m)
	return scriptOf(g.changes, n, m)
}
