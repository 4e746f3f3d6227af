package patch

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// nameLevels is for stanzas within stanzas, whose inner names come again under each outer one:
//
//	/users:      <- the heading
//	  get:
//	  put:       <- has to be in the context
//	/orders:
//	  get:
//
// It returns the line for the heading, and how much context holds the inner names. It
// reports false if the look-alikes of h differ from it at fewer than two levels.
func (t *oldText) nameLevels(h hunk.Hunk, from int, others []lookalike) (heading, context int, ok bool) {
	const mostOthers = 12
	depth := stanza.Depth(bytes.Lines(h.Runs[min(contextLines(h.Runs[0]), 1)].Text))
	own := slices.Collect(stanza.Parents(t.Table, from, depth))
	if len(own) < 2 || isFunction(h.Heading) {
		return 0, 0, false
	}
	differs := make([]bool, len(own))
	for _, other := range others[:min(len(others), mostOthers)] {
		for k := range stanza.Parents(t.Table, from+other.offset, depth) {
			for n, i := range own {
				differs[n] = differs[n] || stanza.Alike(t.Line(i), t.Line(k))
			}
		}
	}
	repeats := false // an inner name stands again
	for n, i := range own {
		if !differs[n] && !repeats || !stanza.MayName(t.Table, i) {
			continue
		}
		if s, named := t.named(i); !differs[n] && (!named || s.Peers < 2) {
			continue
		}
		once := t.standsOnce(i)
		if once && context > 0 && isPrintable(t.Line(i)) {
			return i, context, context <= widestContext
		}
		if differs[n] {
			context, repeats = from-i, repeats || !once
		}
	}
	return 0, 0, false
}
