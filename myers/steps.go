package myers

import (
	"iter"
	"strconv"
)

// A Step is what a script does with one element, or with one pair of them.
type Step struct {
	Op Op
	// Old and New are the positions on the two sides. On the side that lacks
	// the element, it is the position of the next one, or the side's length.
	Old, New int
}

// Steps walks s element by element.
func (s Script) Steps() iter.Seq[Step] {
	return func(yield func(Step) bool) {
		for _, e := range s {
			for x, y := e.OldStart, e.NewStart; x < e.OldEnd || y < e.NewEnd; {
				if !yield(Step{e.Op, x, y}) {
					return
				}
				x, y = min(x+1, e.OldEnd), min(y+1, e.NewEnd)
			}
		}
	}
}

// String returns "equal", "delete", "insert" or "substitute".
func (op Op) String() string {
	if names := [...]string{"equal", "delete", "insert", "substitute"}; int(op) < len(names) {
		return names[op]
	}
	return "Op(" + strconv.Itoa(int(op)) + ")"
}
