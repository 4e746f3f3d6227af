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
		if ok && widen && from-own.Name <= widestContext && t.hasNamesake(own.Name, from, others) {
			context = max(context, from-own.Name)
		} else if !ok {
			if own, ok = t.namedStanza(*h, from, to, others); !ok || !t.isTitle(own) {
				if block, found := t.enclosingBlock(*h, from, others); found {
					own, ok = block, true
				}
			}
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
	top := t.headingAbove(h.OldStart)
	if top < 0 || !stanza.Opens(t, top) {
		return stanza.Stanza{}, false
	}
	end := top + 1
	for end < min(t.Len(), from+stanza.Reach) && !stanza.Ends(t.Line(end), 0) && !stanza.Alike(t.Line(top), t.Line(end)) {
		end++
	}
	inside := func(other lookalike) bool { return top <= from+other.offset && from+other.offset < end }
	// The look-alike's own heading must not be the same, as "spec:" would be.
	same := func(other lookalike) bool {
		k := t.headingAbove(from + other.offset)
		return k >= 0 && bytes.Equal(t.Line(k), t.Line(top))
	}
	return stanza.Stanza{Name: top, Start: top, End: end}, from <= end && !slices.ContainsFunc(others, inside) && !slices.ContainsFunc(others[:min(len(others), 3)], same)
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

// namedStanza returns the stanza that holds the changes of h and not its look-alikes.
func (t *oldText) namedStanza(h hunk.Hunk, from, to int, others []lookalike) (best stanza.Stanza, ok bool) {
	if strings.IndexByte(h.Heading, '(') > 0 && !slices.ContainsFunc(others, func(o lookalike) bool { return o.close }) {
		return best, false // A function's name is good enough against a faint likeness.
	}
	// The nearest look-alike may lie in the same stanza, which only a farther one shows.
	tried := 0
	for _, other := range others[max(slices.IndexFunc(others, func(o lookalike) bool { return o.close }), 0):] {
		if abs(other.offset) < 2*tried || tried > 0 && !other.close {
			continue
		}
		tried = abs(other.offset)
		if s, named := t.nameAgainst(h, from, to, other.offset); named && (!ok || t.compareNames(s, best) > 0) {
			best, ok = s, true
		}
		if ok && !best.Repeats && t.isTitle(best) || tried > stanza.Reach/4 {
			break
		}
	}
	return best, ok
}

// enclosingBlock returns the innermost block around a change whose first line stands
// only once nearby, and that leaves out a close look-alike. It serves where the names
// of stanzas are not alike, as [core] and [remote "origin"] are not.
func (t *oldText) enclosingBlock(h hunk.Hunk, from int, others []lookalike) (stanza.Stanza, bool) {
	first, _, _ := bytes.Cut(h.Runs[min(contextLines(h.Runs[0]), 1)].Text, []byte("\n"))
	nearby := t.lines(max(from-stanza.Reach, 0), min(from+stanza.Reach, t.Len()))
	if !slices.ContainsFunc(others, func(o lookalike) bool { return o.close }) || len(stanza.Function([]byte(h.Heading))) > 0 {
		return stanza.Stanza{}, false
	}
	for i, depth := from-1, stanza.Indent(first); i >= max(from-stanza.Reach, 0) && depth > 0; i-- {
		line := t.Line(i)
		if n := stanza.Indent(line); n < 0 || n >= depth || !stanza.Ends(line, n) {
			continue
		}
		if depth = stanza.Indent(line); !t.mayName(i) || !isPrintable(line) || bytes.Count(nearby, line) > 1 {
			continue
		}
		s := stanza.Stanza{Name: i, Start: i, End: from}
		for s.End < min(from+stanza.Reach, t.Len()) && !stanza.Ends(t.Line(s.End), depth) {
			s.End++
		}
		if slices.ContainsFunc(others, func(o lookalike) bool { return o.close && !s.Holds(from+o.offset, from+o.offset+1) }) {
			return s, true
		}
	}
	return stanza.Stanza{}, false
}

// nameAgainst returns the stanza that holds the changes of h, and whose name is a line
// that the look-alike at an offset has too, but for one name.
func (t *oldText) nameAgainst(h hunk.Hunk, from, to, offset int) (best stanza.Stanza, ok bool) {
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
	case paren > 0 && strings.IndexByte(";,){:", line[len(line)-1]) >= 0 && (!stanza.Opens(t, i) || line[paren-1] == ' ' && stanza.Indent(t.Line(i)) > 0):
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
		if !s.Repeats {
			n += 2
		}
		if !bytes.ContainsAny(t.Line(s.Name), "0123456789") {
			n++
		}
		if t.isTitle(s) {
			n += 3
		}
		return n + min(s.Peers, 4)
	}
	return cmp.Or(merit(a)-merit(b), b.Name-a.Name)
}

// isTitle reports whether a name opens its stanza, or says that it is a name.
func (t *oldText) isTitle(s stanza.Stanza) bool {
	return s.Name == s.Start || bytes.Contains(bytes.ToLower(t.Line(s.Name)), []byte("name"))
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
