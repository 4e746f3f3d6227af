package patch

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

const (
	// largestSearched is the size of the largest file that is searched for look-alikes.
	largestSearched = 16 << 20
	// widestContext is as far as the context of a hunk grows.
	widestContext = 40
	// longestName is the length in bytes of the longest line that serves as a name.
	longestName = 200
)

// tellApart makes each hunk that has look-alikes in old say which of them it means,
// and reports whether there was one. Only the maker of a patch can do so, since
// nobody else sees the old file.
//
// The hunk's heading becomes the line that names its stanza. If that is not enough,
// and if widen allows it, its context grows.
func tellApart(hunks []hunk.Hunk, old []byte, widen bool) (_ []hunk.Hunk, found bool) {
	if len(old) > largestSearched {
		return hunks, false
	}
	t := newOldText(old, hunks)
	if t == nil {
		return hunks, false
	}
	var contexts map[int]int
	for i := range hunks {
		h := &hunks[i]
		if h.OldLen() > longestSought {
			continue
		}
		others := t.lookalikes(h.OldStart, h.OldStart+h.OldLen())
		if len(others) == 0 {
			continue
		}
		from, to := changedLines(*h)
		context := max(from-h.OldStart, h.OldStart+h.OldLen()-to)
		own, ok := t.headedBlock(*h, from, others)
		if !ok {
			own, ok = t.namedStanza(*h, from, to, others)
			if reach := own.Name + 1 - to; ok && (reach <= context || widen && reach <= widestContext) {
				h.Heading, context, found = string(bytes.TrimSpace(t.Line(own.Name))), max(context, reach), true
			} else {
				own = stanza.Stanza{End: t.Len()}
			}
		}
		for _, other := range others {
			found = found || other.close
			if inside := own.Start <= from+other.offset && from+other.offset < own.End; inside && widen {
				context = t.contextAgainst(from, to, other.offset, context)
			}
		}
		if context > max(from-h.OldStart, h.OldStart+h.OldLen()-to) {
			if contexts == nil {
				contexts = map[int]int{}
			}
			contexts[i] = context
		}
	}
	if contexts != nil {
		hunks = t.widen(hunks, contexts)
	}
	return hunks, found
}

// changedLines returns the old lines of h without its outer context.
func changedLines(h hunk.Hunk) (from, to int) {
	return h.OldStart + contextLines(h.Runs[0]), h.OldStart + h.OldLen() - contextLines(h.Runs[len(h.Runs)-1])
}

// headedBlock returns the block that the heading of h opens, such as a function, if
// the heading tells h from all its look-alikes as it is.
func (t *oldText) headedBlock(h hunk.Hunk, from int, others []lookalike) (stanza.Stanza, bool) {
	top := h.OldStart - 1
	for top >= max(h.OldStart-stanza.Reach, 0) && !stanza.StartsName(t.Line(top)[0]) {
		top--
	}
	if top < max(h.OldStart-stanza.Reach, 0) || !stanza.Opens(t, top) {
		return stanza.Stanza{}, false
	}
	end := top + 1
	for end < min(t.Len(), from+stanza.Reach) && !stanza.Ends(t.Line(end), 0) && !stanza.Alike(t.Line(top), t.Line(end)) {
		end++
	}
	inside := func(other lookalike) bool { return top <= from+other.offset && from+other.offset < end }
	// The look-alike's own heading must not be the same, as "spec:" would be.
	same := func(other lookalike) bool {
		at := min(max(from+other.offset, 0), t.Len())
		return bytes.Contains(t.lines(max(at-(from-top)*2-stanza.Reach/10, 0), at), t.Line(top)) && (other.offset < 0 ||
			bytes.Contains(t.lines(min(top+1, at), at), t.Line(top)))
	}
	return stanza.Stanza{Name: top, Start: top, End: end}, from <= end && !slices.ContainsFunc(others, inside) && !same(others[0])
}

// namedStanza returns the stanza that holds the changes of h and not its nearest
// look-alike. Its name is a line that the look-alike has too, but for one name.
func (t *oldText) namedStanza(h hunk.Hunk, from, to int, others []lookalike) (best stanza.Stanza, ok bool) {
	function := strings.IndexByte(h.Heading, '(') > 0 && !slices.ContainsFunc(others, func(o lookalike) bool { return o.close })
	if function {
		return best, false // Its heading is good enough against a faint likeness.
	}
	offset := others[max(slices.IndexFunc(others, func(o lookalike) bool { return o.close }), 0)].offset
	reach := min(abs(offset)+defaultContext, stanza.Reach)
	first := h.Runs[min(contextLines(h.Runs[0]), 1)]
	firstEnd := from
	if first.Op == hunk.Delete {
		firstEnd += first.Len()
	}
	// Judging a name takes a look at hundreds of lines, so only the nearest few are judged.
	const most = 6
	judged := 0
	try := func(i int) {
		if i < 0 || i >= t.Len() || !t.mayName(i) || !t.differsInName(i, offset, defaultContext+abs(i-from)/4) || touches(h, t.Line(i)) {
			return
		}
		judged++
		if s, named := stanza.Named(t, i, nil); named && s.Holds(from, firstEnd) && isPrintable(t.Line(i)) && (!ok || t.compareNames(s, best) > 0) {
			best, ok = s, true
		}
	}
	for n := 0; n < reach && (judged < most || judged < 2*most && !ok); n++ {
		if try(from - 1 - n); firstEnd+n < to+widestContext {
			try(firstEnd + n)
		}
	}
	return best, ok
}

const defaultContext = 3

// mayName reports whether line i can be a name at all. A statement of a program is
// none, unless it has a text in quotes, and neither is one item of a list.
func (t *oldText) mayName(i int) bool {
	line := bytes.TrimSpace(t.Line(i))
	paren := bytes.IndexByte(line, '(')
	switch {
	case !stanza.Wordy(line) || paren == 0:
		return false
	case bytes.IndexByte(line, '"') >= 0 || bytes.IndexByte(line, '\'') >= 0:
	case paren > 0 && (!stanza.Opens(t, i) || line[paren-1] == ' ' && stanza.Indent(t.Line(i)) > 0):
		return false
	case line[len(line)-1] == ';' && bytes.IndexByte(line, '=') >= 0:
		return false
	}
	listed := func(k int) bool {
		return 0 <= k && k < t.Len() && bytes.HasPrefix(bytes.TrimSpace(t.Line(k)), line[:min(len(line), 2)]) && stanza.Alike(t.Line(i), t.Line(k))
	}
	return !listed(i-1) || !listed(i+1)
}

// differsInName reports whether the lines at about an offset from line i hold one
// like it, and not that line itself.
func (t *oldText) differsInName(i, offset, slack int) (found bool) {
	name := t.Line(i)
	for k := max(i+offset-slack, 0); k <= min(i+offset+slack, t.Len()-1); k++ {
		if k != i && bytes.Equal(name, t.Line(k)) && abs(k-i-offset) <= defaultContext {
			return false
		}
		found = found || stanza.Alike(name, t.Line(k))
	}
	return found
}

// compareNames says which of two names is less likely to be a setting that happens
// to differ in every stanza.
func (t *oldText) compareNames(a, b stanza.Stanza) int {
	merit := func(s stanza.Stanza) (n int) {
		line := bytes.ToLower(t.Line(s.Name))
		if !s.Repeats {
			n += 2
		}
		if !bytes.ContainsAny(line, "0123456789") {
			n++
		}
		if s.Name == s.Start || bytes.Contains(line, []byte("name")) {
			n += 2
		}
		return n + min(s.Peers, 4)
	}
	return cmp.Or(merit(a)-merit(b), b.Name-a.Name)
}

// touches reports whether h adds or removes a line like name. Such a hunk deals in
// whole stanzas, or renames one, and the name is not its own.
func touches(h hunk.Hunk, name []byte) bool {
	for _, r := range h.Runs {
		for line := range bytes.Lines(r.Text) {
			if r.Op != hunk.Equal && (bytes.Equal(line, name) || stanza.Alike(line, name)) {
				return true
			}
		}
	}
	return false
}

func isPrintable(line []byte) bool {
	text := strings.ReplaceAll(string(bytes.TrimSpace(line)), "\t", " ")
	return len(text) <= longestName && utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl)
}

// contextAgainst returns how much context the changed lines need so as not to fit
// at an offset too. If no width would do, they keep what they have.
func (t *oldText) contextAgainst(from, to, offset, context int) int {
	for n := context; n <= widestContext; n++ {
		if !t.repeats(max(from-n, 0), min(to+n, t.Len()), offset) {
			return n
		}
	}
	return context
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
				w.Runs = append(w.Runs, hunk.Run{Op: hunk.Equal, Text: t.lines(at, to)})
			}
		}
		for _, h := range hunks[g.first : g.last+1] {
			from, to := changedLines(h)
			keep(from)
			w.Runs = append(w.Runs, h.Runs[min(from-h.OldStart, 1):len(h.Runs)-min(h.OldStart+h.OldLen()-to, 1)]...)
			at = to
		}
		keep(min(g.to+g.context, t.Len()))
		wide[n] = w
	}
	return wide
}
