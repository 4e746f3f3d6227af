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

// findName returns the stanza or block that names h. A long list of records without
// names is searched only now and then, until a name turns up again.
func (t *oldText) findName(h hunk.Hunk, from, to int, others []lookalike) (own stanza.Stanza, named bool) {
	if t.nameless++; t.nameless > patience && t.nameless%patience != 0 {
		return own, false
	}
	if own, named = t.namedStanza(h, from, to, others); !named || !t.isTitle(own) {
		if block, found := t.enclosingBlock(h, from, others); found {
			own, named = block, true
		} else if block, found := t.enclosingParagraph(h, from, others); found {
			own, named = block, true
		}
	}
	if named {
		t.nameless = 0
	}
	return own, named
}

// namedStanza returns the stanza that holds the changes of h and not its look-alikes.
func (t *oldText) namedStanza(h hunk.Hunk, from, to int, others []lookalike) (best stanza.Stanza, ok bool) {
	if strings.IndexByte(h.Heading, '(') > 0 && !slices.ContainsFunc(others, isClose) {
		return best, false // A function's name is good enough against a faint likeness.
	}
	// The nearest look-alike may lie in the same stanza, which only a farther one shows.
	// So each one that is tried is twice as far as the last. Until a name is found, a few
	// spare tries go to those in between.
	tried, spare := 0, 3
	for _, other := range others[max(slices.IndexFunc(others, isClose), 0):] {
		near := abs(other.offset) < 2*tried
		if tried > 0 && !other.close || near && (ok || spare == 0 || abs(other.offset) <= tried+defaultContext || isFunction(h.Heading)) {
			continue
		}
		if near {
			spare--
		}
		tried = abs(other.offset)
		if s, named := t.nameAgainst(h, from, to, other.offset); named && (!ok || t.compareNames(s, best) > 0) {
			best, ok = s, true
		}
		if ok && !best.Repeats && t.isTitle(best) || tried > stanza.Reach/4 {
			break
		}
	}
	// A name that stands twice, or above the function, says less than the function's does.
	return best, ok && (len(stanza.Function([]byte(h.Heading))) == 0 || best.Name >= t.headingAbove(h.OldStart) && t.standsOnce(best.Name))
}

// standsOnce reports whether no line nearby has the text of line i, at any indentation.
// A heading does not say how deep it stood.
func (t *oldText) standsOnce(i int) bool {
	own := t.Line(i)
	own = own[max(stanza.Indent(own), 0):]
	for k := max(i-stanza.Reach, 0); k < min(i+stanza.Reach, t.Len()); k++ {
		// The middle byte is compared first: it turns away most lines, and is quicker.
		line := t.Line(k)
		if at := len(line) - len(own); at >= 0 && line[at+len(own)/2] == own[len(own)/2] && k != i &&
			bytes.Equal(line[at:], own) && stanza.Indent(line[:at]) < 0 {
			return false
		}
	}
	return true
}

// enclosingBlock returns the innermost block around a change whose first line stands
// only once nearby, and that leaves out a close look-alike. It serves where the names
// of stanzas are not alike, as [core] and [remote "origin"] are not.
func (t *oldText) enclosingBlock(h hunk.Hunk, from int, others []lookalike) (stanza.Stanza, bool) {
	first, _, _ := bytes.Cut(firstChange(h).Text, []byte("\n"))
	if !slices.ContainsFunc(others, isClose) || len(stanza.Function([]byte(h.Heading))) > 0 {
		return stanza.Stanza{}, false
	}
	for i, depth := from-1, stanza.Indent(first); i >= max(from-stanza.Reach, 0) && depth > 0; i-- {
		line := t.Line(i)
		if n := stanza.Indent(line); n < 0 || n >= depth || !stanza.Ends(line, n) {
			continue
		}
		if depth = stanza.Indent(line); !stanza.Opens(t.Table, i) || !stanza.MayName(t.Table, i) || !isPrintable(line) || !t.standsOnce(i) {
			continue
		}
		s := stanza.Stanza{Name: i, Start: i, End: from}
		for s.End < min(from+stanza.Reach, t.Len()) && !stanza.Ends(t.Line(s.End), depth) {
			s.End++
		}
		if leavesOut(s, from, others) {
			return s, true
		}
	}
	return stanza.Stanza{}, false
}

// enclosingParagraph is enclosingBlock for stanzas that are not indented.
func (t *oldText) enclosingParagraph(h hunk.Hunk, from int, others []lookalike) (stanza.Stanza, bool) {
	if !slices.ContainsFunc(others, isClose) {
		return stanza.Stanza{}, false
	}
	s, ok := stanza.Paragraph(t.Table, from, stanza.Depth(bytes.Lines(firstChange(h).Text)))
	return s, ok && isPrintable(t.Line(s.Name)) && t.standsOnce(s.Name) && leavesOut(s, from, others)
}

// leavesOut reports whether a close look-alike of the change at line from lies outside s.
func leavesOut(s stanza.Stanza, from int, others []lookalike) bool {
	return slices.ContainsFunc(others, func(o lookalike) bool { return o.close && !s.Holds(from+o.offset, from+o.offset+1) })
}

// nameAgainst returns the stanza that holds the changes of h, and whose name is a line
// that the look-alike at an offset has too, but for one name.
func (t *oldText) nameAgainst(h hunk.Hunk, from, to, offset int) (best stanza.Stanza, ok bool) {
	reach := min(abs(offset)+defaultContext, stanza.Reach)
	first := firstChange(h)
	firstEnd := from
	if first.Op == hunk.Delete {
		firstEnd += first.Len()
	}
	// Judging a name takes a look at hundreds of lines, so only the nearest few are judged.
	const most = 6
	judged := 0
	// In a function, a statement is a name only if it opens a block or has a text in quotes.
	function := isFunction(h.Heading)
	plain := func(i int) bool {
		return function && bytes.IndexByte(t.Line(i), '"') < 0 && bytes.IndexByte(t.Line(i), '\'') < 0 && !stanza.Opens(t.Table, i)
	}
	try := func(i int) {
		if i < 0 || i >= t.Len() || plain(i) || !stanza.MayName(t.Table, i) || !t.differsInName(i, offset, defaultContext+abs(i-from)/4) || touches(h, t.Line(i)) {
			return
		}
		judged++
		if s, named := t.named(i); named && s.Holds(from, firstEnd) && isPrintable(t.Line(i)) && (!ok || t.compareNames(s, best) > 0) {
			best, ok = s, true
		}
	}
	for n := 0; n < reach && (judged < most || judged < 2*most && (!ok || !t.isTitle(best))); n++ {
		if try(from - 1 - n); firstEnd+n < to+widestContext {
			try(firstEnd + n)
		}
	}
	return best, ok
}

const defaultContext = 3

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
		if stanza.IsComment(t.Line(s.Name)) {
			n -= 5 // People reword those freely.
		}
		return n + min(s.Peers, 4)
	}
	return cmp.Or(merit(a)-merit(b), b.Name-a.Name)
}

// isTitle reports whether a name opens its stanza, or says that it is a name.
func (t *oldText) isTitle(s stanza.Stanza) bool {
	line := bytes.ToLower(t.Line(s.Name))
	return !stanza.IsComment(line) && (s.Name == s.Start || bytes.Contains(line, []byte("name")) || bytes.Contains(line, []byte("title")))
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
