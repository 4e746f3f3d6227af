package patch

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// This file is for stanzas within stanzas, whose inner names come again under each outer one:
//
//	/users:      <- the heading
//	  get:
//	  put:       <- has to be in the context
//	/orders:
//	  get:

// A parent is a line that opens a block around the changes of a hunk.
type parent struct {
	line    int
	differs bool // a look-alike has a sibling of it instead
}

// parents returns those of h, the innermost first. Within a function it returns none.
func (t *oldText) parents(h hunk.Hunk, from int, others []lookalike) (own []parent) {
	const mostOthers = 12
	if isFunction(h.Heading) {
		return nil
	}
	depth := stanza.Depth(bytes.Lines(firstChange(h).Text))
	for i := range stanza.Parents(t.Table, from, depth) {
		if stanza.MayName(t.Table, i) {
			own = append(own, parent{line: i})
		}
	}
	if len(own) == 0 {
		return nil
	}
	for _, other := range others[:min(len(others), mostOthers)] {
		for k := range stanza.Parents(t.Table, from+other.offset, depth) {
			for n, p := range own {
				own[n].differs = p.differs || stanza.Alike(t.Line(p.line), t.Line(k))
			}
		}
	}
	return own
}

// outerParent returns the line for the heading, such as "/users:" above. It is the first
// parent that stands once, outside an inner one that differs. It has to differ too, or
// else, if the inner name stands again, to be one of several names.
func (t *oldText) outerParent(parents []parent, from int) (line int, ok bool) {
	amongNames := func(i int) bool {
		s, named := t.named(i)
		return named && s.Peers >= 2
	}
	inner, repeats := -1, false
	for _, p := range parents {
		if !p.differs && (!repeats || !amongNames(p.line)) {
			continue
		}
		once := t.standsOnce(p.line)
		if once && inner >= 0 && isPrintable(t.Line(p.line)) {
			return p.line, from-inner <= widestContext
		}
		if p.differs {
			inner, repeats = p.line, repeats || !once
		}
	}
	return 0, false
}

// reachOfParents returns how much context holds the parents that differ below a heading.
func reachOfParents(parents []parent, heading, from int) (context int) {
	for _, p := range parents {
		if p.differs && p.line > heading && from-p.line <= widestContext {
			context = from - p.line
		}
	}
	return context
}

// reachOfTitle is reachOfParents for a stanza whose parts are not indented. It matters
// only if a look-alike lies in that stanza.
func (t *oldText) reachOfTitle(h hunk.Hunk, own stanza.Stanza, from int, others []lookalike) (context int) {
	if isFunction(h.Heading) || !slices.ContainsFunc(others, func(o lookalike) bool { return own.Holds(from+o.offset, from+o.offset+1) }) {
		return 0
	}
	for i := from - 1; i > max(own.Name, from-widestContext); i-- {
		if s, ok := stanza.Within(t.Table, own, i, nil); ok && stanza.MayName(t.Table, i) && s.Holds(from, from+1) && !touches(h, t.Line(i)) {
			context = from - i
		}
	}
	return context
}

// outerName is for a hunk whose own name stands again, as "- name: app" does in each
// deployment. It returns a stanza around own whose name stands once, and that holds own's
// name only once.
func (t *oldText) outerName(own stanza.Stanza, from int) (best stanza.Stanza, ok bool) {
	const mostJudged = 24
	name, judged := t.Line(own.Name), 0
	for i := own.Name - 1; i >= max(own.Name-stanza.Reach, 0) && judged < mostJudged && (!ok || i >= best.Start); i-- {
		line := t.Line(i)
		if uint(stanza.Indent(line)) > uint(stanza.Indent(name)) || !stanza.MayName(t.Table, i) || !t.standsOnce(i) || !isPrintable(line) {
			continue
		}
		judged++
		s, named := t.named(i)
		if named && s.Holds(from, from+1) && bytes.Count(t.Lines(s.Start, s.End), name) == 1 && (!ok || t.compareNames(s, best) > 0) {
			best, ok = s, true
		}
	}
	return best, ok
}
