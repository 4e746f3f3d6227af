package patch

import (
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
)

// contextAgainst returns how much context the changed lines need so as not to fit at an
// offset too, not even with fuzz: on one side, more lines have to differ than fuzz overlooks.
// If no width gives so many, the context reaches to the first line that differs.
func (t *oldText) contextAgainst(from, to, offset, context int) int {
	fuzz := 2 // what applypatch and GNU patch allow by default
	if t.nameless > patience {
		fuzz = 0 // In a long list without names, every hunk would grow.
	}
	if !t.repeats(max(from-1, 0), min(to+1, t.Len()), offset) {
		return context
	}
	first, above, below := 0, 0, 0
	for n := 2; n <= widestContext; n++ {
		if from-n >= 0 && !t.repeats(from-n, from-n+1, offset) {
			above++
		}
		if to+n <= t.Len() && !t.repeats(to+n-1, to+n, offset) {
			below++
		}
		if max(above, below) > fuzz {
			return max(n, context)
		}
		if first == 0 && above+below > 0 {
			first = n
		}
	}
	return max(first, context)
}

// widen gives some hunks more context, equally on both sides, since GNU patch takes
// less on one side for an end of the file. Hunks that then touch become one.
func (t *oldText) widen(hunks []hunk.Hunk, contexts map[int]int) []hunk.Hunk {
	type group struct{ first, last, from, to, context int }
	var groups []group
	for i, h := range hunks {
		g := group{first: i, last: i, context: max(contexts[i], defaultContext)}
		g.from, g.to = changedLines(h)
		for n := len(groups) - 1; n >= 0 && g.from-groups[n].to <= g.context+groups[n].context; n-- {
			g.first, g.from, g.context = groups[n].first, groups[n].from, max(g.context, groups[n].context)
			groups = groups[:n]
		}
		groups = append(groups, g)
	}
	wide := make([]hunk.Hunk, len(groups))
	for n, g := range groups {
		w := hunks[g.first]
		at := max(g.from-g.context, 0)
		w.OldStart, w.NewStart, w.Runs = at, at+w.NewStart-w.OldStart, nil
		keep := func(to int) {
			if at < to {
				w.Runs = append(w.Runs, hunk.Run{Op: hunk.Equal, Text: slices.Clip(t.Lines(at, to))})
			}
		}
		for _, h := range hunks[g.first : g.last+1] {
			from, to := changedLines(h)
			keep(from)
			w.Runs = append(w.Runs, h.Runs[min(from-h.OldStart, 1):len(h.Runs)-min(endOf(h)-to, 1)]...)
			at = to
		}
		keep(min(g.to+g.context, t.Len()))
		wide[n] = w
	}
	return wide
}
