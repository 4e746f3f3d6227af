package stanza

import (
	"slices"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/same"
)

// namesComeLast is for stanzas that nothing parts. The two ends of their list then show
// on which side of a name its lines are:
//
//	title=News      <- like the lines above the other names
//	/live/one
//	title=Sport
//	/live/two       <- nothing follows, as it does the other names
//
// above and below are the family of line i.
func namesComeLast(t *lines.Table, i int, above, below []int) bool {
	like := func(a, b int) bool {
		const start = 4 // bytes that they share after their indentation
		return min(a, b) >= 0 && max(a, b) < t.Len() && Wordy(t.Line(a)) && same.Start(t.Line(a), t.Line(b)) >= Indent(t.Line(a))+start
	}
	if last, before := outermost(t, i, below, above, +1); !like(last-1, before-1) || like(last+1, before+1) {
		return false
	}
	first, second := outermost(t, i, above, below, -1)
	return second-first >= 2 && like(first-1, second-1)
}

// outermost returns the last name in one direction from line i, and the name before that.
// ahead and behind are the nearest names in that direction and in the other.
func outermost(t *lines.Table, i int, ahead, behind []int, step int) (last, before int) {
	const most = 120
	all := slices.Concat(behind[:min(len(behind), 1)], []int{i}, ahead)
	for len(ahead) == enough && len(all) < most {
		ahead = family(t, all[len(all)-1], step)
		all = append(all, ahead...)
	}
	return all[len(all)-1], all[max(len(all)-2, 0)]
}
