package patch

import (
	"bytes"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

const (
	// widestContext is as far as the context of a hunk grows.
	widestContext = 40
	// longestName is the length in bytes of the longest line that serves as a name.
	longestName = 200
	// nearbyCode is how many lines around a hunk are searched in a program.
	nearbyCode = 80
	// patience is how many hunks in a row may lack a name before the search for names
	// thins out. It then goes on at that interval.
	patience = 16
)

// tellApart makes each hunk that has look-alikes in old say which of them it means,
// and reports whether there was one. Only the maker of a patch can do so, since
// nobody else sees the old file.
//
// The hunk's heading becomes the line that names its stanza. If that is not enough,
// and if widen allows it, its context grows.
func tellApart(hunks []hunk.Hunk, old []byte, widen bool) (told []hunk.Hunk, found bool) {
	t := spareOldText()
	defer t.release()
	if !inProgram(hunks) {
		return t.tellApart(hunks, old, widen)
	}
	// Headings tell functions apart as they are, so only the code nearby is searched.
	for line, at := 0, 0; len(hunks) > 0; {
		n := 1
		for n < len(hunks) && hunks[n].OldStart-endOf(hunks[n-1]) <= 2*nearbyCode {
			n++
		}
		first, last := max(hunks[0].OldStart-nearbyCode, 0), endOf(hunks[n-1])+nearbyCode
		start := lines.Skip(old, at, first-line)
		line, at = last, lines.Skip(old, start, last-first)
		some, alike := t.tellApart(shift(hunks[:n], -first), old[start:at], widen)
		told, found, hunks = append(told, shift(some, first)...), found || alike, hunks[n:]
	}
	return told, found
}

// inProgram reports whether most hunks are headed by functions.
func inProgram(hunks []hunk.Hunk) bool {
	n := 0
	for _, h := range hunks {
		if isFunction(h.Heading) {
			n++
		}
	}
	return 2*n > len(hunks)
}

// isFunction reports whether a heading declares a function, as "int f(void)" does.
// "class A(B):" does not, and neither does a call such as "router.get('/x', ...".
func isFunction(heading string) bool {
	return strings.IndexByte(heading, '(') > 0 && !strings.ContainsAny(heading, `"'`) && !strings.HasPrefix(heading, "class ")
}

func endOf(h hunk.Hunk) int { return h.OldStart + h.OldLen() }

// shift moves the old lines of hunks, in place, to count from another first line.
func shift(hunks []hunk.Hunk, by int) []hunk.Hunk {
	for i := range hunks {
		hunks[i].OldStart += by
	}
	return hunks
}

// tellApart searches all of old.
func (t *oldText) tellApart(hunks []hunk.Hunk, old []byte, widen bool) (_ []hunk.Hunk, found bool) {
	if !t.load(old, hunks) {
		return hunks, false
	}
	contexts := map[int]int{}
	for i := range hunks {
		h := &hunks[i]
		if h.OldLen() > longestSought {
			continue
		}
		found = found || bringsStanza(*h)
		if others := t.lookalikes(h.OldStart, endOf(*h)); len(others) > 0 {
			context, named := t.name(h, others, widen)
			if n := t.reachOfHandOver(*h); n > 0 {
				context, found = max(context, n), true
			}
			if found = found || named || slices.ContainsFunc(others, isClose); context > defaultContext && widen {
				contexts[i] = context
			}
		}
	}
	if len(contexts) > 0 {
		hunks = t.widen(hunks, contexts)
	}
	return hunks, found
}

// name gives h the heading that tells it from its look-alikes, and reports whether that
// is a new one. It returns how much context h needs besides.
func (t *oldText) name(h *hunk.Hunk, others []lookalike, widen bool) (context int, named bool) {
	from, to := changedLines(*h)
	context = max(from-h.OldStart, endOf(*h)-to)
	parents := t.parents(*h, from, others)
	if outer, ok := t.outerParent(parents, from); ok && widen {
		h.Heading = string(bytes.TrimSpace(t.Line(outer)))
		return max(context, reachOfParents(parents, outer, from)), true
	}
	own, headed := t.headedBlock(*h, from, others)
	if !headed {
		own, named = t.findName(*h, from, to, others)
		if named && widen && !t.standsOnce(own.Name) && max(from-own.Name, own.Name+1-to) <= widestContext {
			if outer, ok := t.outerName(own, from); ok {
				own, context = outer, max(context, from-own.Name, own.Name+1-to)
			}
		}
		reach := own.Name + 1 - to // how far below the changes the name stands
		if named = named && (reach <= context || widen && reach <= widestContext); named {
			h.Heading, context = string(bytes.TrimSpace(t.Line(own.Name))), max(context, reach)
		} else {
			own = stanza.Stanza{End: t.Len()}
		}
	}
	if (headed || named) && from-own.Name <= widestContext && (own.Paragraph || t.hasHeir(own, others) || headed && t.hasNamesake(own.Name, from, others)) {
		context = max(context, from-own.Name)
	}
	if headed || named {
		context = max(context, reachOfParents(parents, own.Name, from), t.reachOfTitle(*h, own, from, others))
	}
	if named {
		context = max(context, t.reachOfRivals(own, from, to), t.reachOfLastName(own, to))
	}
	for _, other := range others {
		if own.Start <= from+other.offset && from+other.offset < own.End || t.repeats(own.Name, own.Name+1, other.offset) {
			context = t.contextAgainst(from, to, other.offset, context)
		}
	}
	return context, named
}

// reachOfRivals is for a stanza with only one sibling, where a name is not told from a setting
// that differs. It returns how much context holds all lines of own that could be its name.
func (t *oldText) reachOfRivals(own stanza.Stanza, from, to int) (context int) {
	if own.Peers != 1 || t.isTitle(own) {
		return 0
	}
	for i := max(own.Start, from-widestContext); i < min(own.End, to+widestContext); i++ {
		if i == own.Name || !stanza.MayName(t.Table, i) || stanza.Indent(t.Line(i)) != stanza.Indent(t.Line(own.Name)) {
			continue
		}
		if s, ok := t.named(i); ok && !s.Repeats && s.Holds(from, to) {
			context = max(context, from-i, i+1-to)
		}
	}
	return context
}

// reachOfLastName is for changes that start in stanza first and end, at line to, in a later
// one. It returns how many lines below them that one's name stands, or 0 if it is above.
func (t *oldText) reachOfLastName(first stanza.Stanza, to int) int {
	if to <= first.End {
		return 0
	}
	for i := to; i < min(to+widestContext, t.Len()); i++ {
		if stanza.Alike(t.Line(first.Name), t.Line(i)) {
			if s, ok := t.named(i); ok && s.Start < to {
				return i + 1 - to
			}
			break
		}
	}
	return 0
}

// bringsStanza reports whether h adds or removes a block that starts like the line
// after it. Its place then looks much the same with that block and without it.
func bringsStanza(h hunk.Hunk) bool {
	if len(h.Runs) != 3 || h.Runs[0].Op != hunk.Equal || h.Runs[2].Op != hunk.Equal || h.Runs[1].Len() < stanza.LeastLines {
		return false
	}
	return stanza.Alike(lines.First(h.Runs[1].Text), lines.First(h.Runs[2].Text))
}

func isClose(o lookalike) bool { return o.close }

// firstChange returns the first run of h that is not context.
func firstChange(h hunk.Hunk) hunk.Run { return h.Runs[min(contextLines(h.Runs[0]), 1)] }

// changedLines returns the old lines of h without its outer context.
func changedLines(h hunk.Hunk) (from, to int) {
	return h.OldStart + contextLines(h.Runs[0]), endOf(h) - contextLines(h.Runs[len(h.Runs)-1])
}

// headedBlock returns the block that the heading of h opens, such as a function, if
// the heading tells h from all its look-alikes as it is.
func (t *oldText) headedBlock(h hunk.Hunk, from int, others []lookalike) (stanza.Stanza, bool) {
	top := t.headingAbove(h.OldStart)
	if top < 0 || !stanza.Opens(t.Table, top) {
		return stanza.Stanza{}, false
	}
	end := top + 1
	for end < min(t.Len(), from+stanza.Reach) && !stanza.Ends(t.Line(end), 0) && !stanza.Alike(t.Line(top), t.Line(end)) {
		end++
	}
	// In a function, a faint likeness is only that of one statement to another.
	function := len(stanza.Function(t.Line(top))) > 0
	inside := func(other lookalike) bool {
		return top <= from+other.offset && from+other.offset < end && (other.close || !function)
	}
	// The look-alike's own heading must not be the same, as "spec:" would be.
	same := func(other lookalike) bool {
		k := t.headingAbove(from + other.offset)
		return k >= 0 && bytes.Equal(t.Line(k), t.Line(top))
	}
	return stanza.Stanza{Name: top, Start: top, End: end}, from <= end && !slices.ContainsFunc(others, inside) && !slices.ContainsFunc(others[:min(len(others), 3)], same)
}

// hasHeir reports whether a look-alike would move up to the very lines of a hunk if its
// stanza were removed, under a name that is not like its own. That would look like a
// heading that has gone stale.
func (t *oldText) hasHeir(own stanza.Stanza, others []lookalike) bool {
	return slices.ContainsFunc(others, func(other lookalike) bool {
		k := own.Name + other.offset
		return other.close && own.End <= k && k <= min(own.End+defaultContext, t.Len()-1) &&
			stanza.Indent(t.Line(k)) == stanza.Indent(t.Line(own.Name)) && stanza.Opens(t.Table, k) && !stanza.Alike(t.Line(own.Name), t.Line(k))
	})
}

// hasNamesake reports whether a look-alike lies in a function that could pass for the
// one that line i declares, renamed or with other types. Only context tells those apart.
func (t *oldText) hasNamesake(i, from int, others []lookalike) bool {
	name := stanza.Function(t.Line(i))
	return len(name) > 0 && slices.ContainsFunc(others, func(other lookalike) bool {
		top := t.headingAbove(from + other.offset)
		return other.close && top >= 0 && top != i &&
			(bytes.Equal(name, stanza.Function(t.Line(top))) && !bytes.ContainsAny(t.Line(top), `"'`) || stanza.Renames(name, stanza.Function(t.Line(top))))
	})
}

// headingAbove returns the line that git would take for a heading at line i, or -1.
func (t *oldText) headingAbove(i int) int {
	for k := min(i, t.Len()) - 1; k >= max(i-stanza.Reach, 0); k-- {
		if stanza.StartsName(t.Line(k)[0]) {
			return k
		}
	}
	return -1
}
