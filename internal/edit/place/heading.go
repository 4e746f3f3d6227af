package place

import (
	"bytes"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// A heading is the text after a hunk's "@@", as the file shows it.
type heading struct {
	text   []byte
	copies []int // the lines that it may have been taken from
	// upTo is where an earlier hunk with the same heading has ended.
	upTo int
}

// rare reports whether the heading can be a name.
func (h *heading) rare() bool { return len(h.copies) <= 2 }

// A standing is how a place stands to the hunk's heading.
type standing uint8

const (
	unknown   standing = iota // there is none, or it says nothing about the changes
	underHead                 // in the block or stanza of the heading
	headGone                  // the file lacks the heading, and the changes would be in its block
	elsewhere                 // in another block
)

// diff -p cuts a heading to 40 bytes and git to 80, and both trim what is left.
const shortCut, longCut, trimmed = 40, 80, 4

// isHeading reports whether a heading may have been taken from a trimmed line.
func isHeading(line, heading []byte) bool {
	mayBeCut := uint(shortCut-len(heading)) <= trimmed || uint(longCut-len(heading)) <= trimmed
	return bytes.HasPrefix(line, heading) && (mayBeCut || len(line) == len(heading))
}

// asHeadings yields what a line would be as a heading: whole, and then cut.
func asHeadings(line []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		line := bytes.TrimSpace(line)
		more := yield(line)
		for _, n := range [...]int{shortCut, longCut} {
			for n < len(line) && n > trimmed && !utf8.RuneStart(line[n]) {
				n--
			}
			more = more && (n >= len(line) || yield(bytes.TrimSpace(line[:n])))
		}
	}
}

// headingLines returns, for each heading of the hunks, the lines that it may have
// been taken from. Whole lines rule out those that only start with it. Lines at the
// margin, which are all that diff and git take, rule out indented ones.
func headingLines(t *match.Text, hunks []hunk.Hunk) map[string][]int {
	found := map[string][]int{}
	for _, h := range hunks {
		if heading := strings.TrimSpace(h.Heading); heading != "" {
			found[heading] = nil
		}
	}
	for i := 0; len(found) > 0 && i < t.Len(); i++ {
		for heading := range asHeadings(t.Line(i)) {
			if lines, ok := found[string(heading)]; ok {
				found[string(heading)] = append(lines, i)
			}
		}
	}
	for heading, lines := range found {
		lines = prefer(lines, func(i int) bool { return len(bytes.TrimSpace(t.Line(i))) == len(heading) })
		found[heading] = prefer(lines, func(i int) bool { return stanza.StartsName(t.Line(i)[0]) })
	}
	return found
}

// prefer returns the lines that are good, or all if none is.
func prefer(lines []int, good func(int) bool) []int {
	if !slices.ContainsFunc(lines, good) {
		return lines
	}
	return slices.DeleteFunc(lines, func(i int) bool { return !good(i) })
}

// weighHeading counts the heading as one more common line above the hunk.
func (s *search) weighHeading(at *place) {
	line := s.findHeading(at)
	if line >= 0 {
		at.weight += commonLine
	} else if len(s.copies) == 0 {
		at.lacks += commonLine + rareLine
	}
	if at.under == elsewhere && !s.opts.Nearest {
		at.weight -= astray
	}
	if line < 0 || !s.rare() || !isHeading(bytes.TrimSpace(s.Line(line)), s.text) {
		return
	}
	if s.names(line, nil, at, 1) {
		at.under = underHead
		at.stanza, at.named = stanza.Named(s.Table, line, nil)
		at.named = at.named && (at.stanza.Start != line || !s.leavesStanza(line))
	} else if st, ok := s.paragraph(at, s.blocks[0]); ok && st.Name == line && allWordy(s.bothSides(&s.parts[s.blocks[0]])) {
		at.under, at.stanza, at.named = underHead, st, true
	}
}

// leavesStanza reports whether the context above the changes leaves the stanza that line i opens
// for the next one.
func (s *search) leavesStanza(i int) bool {
	old := s.sides[oldSide]
	for _, line := range slices.Backward(old.Lines[:old.Lead()]) {
		if own := bytes.Equal(line, s.Line(i)); own || stanza.Alike(s.Line(i), line) {
			return !own
		}
	}
	return false
}

// vouchFor takes back what a heading has cost a place that its length or the other hunks
// confirm. In patches that are kept for years, headings go stale. Another name still rules
// the place out, except in program code that has no look-alike.
func (s *search) vouchFor(at *place) {
	if at.lacks = 0; at.under == elsewhere {
		at.weight, at.under = at.weight+astray*float64(btoi(!s.opts.Nearest)), unknown
	}
	code := slices.ContainsFunc(s.sides[oldSide].Lines, func(line []byte) bool { return bytes.ContainsAny(line, "(*") })
	if len(s.copies) == 0 && at.distinct && (code || bytes.IndexByte(s.text, '(') > 0) && !bytes.ContainsAny(at.foreign, `"'`) {
		at.foreign = nil
	}
}

// findHeading walks up from a place to the heading, and returns its line. It returns
// -1 if it first meets a line that stands in for the heading.
func (s *search) findHeading(at *place) int {
	if k := slices.IndexFunc(s.parts, s.repeatsHeading); k >= 0 && s.rare() {
		if line := s.findInContext(at, k); line >= 0 || len(s.copies) <= 1 {
			return line
		}
		at.foreign = nil // It may be the other copy, which stands above.
	}
	w := s.newClimb(at)
	if w.movedUp() {
		at.foreign = s.text
		return -1
	}
	for i := min(s.top(at), s.Len()) - 1; i >= 0; i-- {
		if i < at.start-maxHeading {
			// Giving up must not count against a place, or a twin nearer the heading would win.
			if n, _ := slices.BinarySearch(s.copies, i+1); n > 0 {
				return s.copies[n-1]
			}
			break
		}
		if _, found := slices.BinarySearch(s.copies, i); found || i < s.upTo || w.gone && s.redeclares(i) {
			if at.under = unknown; w.inside {
				at.under = underHead
			}
			return i
		}
		if w.stopsAt(i) {
			break
		}
	}
	return -1
}

// top returns the line above which the heading of a place is sought. That is where the
// hunk starts, unless the file has lost leading context, so that the heading has moved down.
func (s *search) top(at *place) int {
	old, i := s.sides[oldSide], at.from
	for i > max(at.start, 0) && slices.Contains(old.Hashes[:old.Lead()], s.Hashes[i-1]) {
		i--
	}
	// A line like the heading in the context would be the hunk's own name, and this its neighbour's.
	if _, found := slices.BinarySearch(s.copies, i-1); !found || !s.rare() || i <= at.start || i == at.from ||
		slices.ContainsFunc(old.Lines[:old.Lead()], func(line []byte) bool { return stanza.Alike(line, s.Line(i-1)) }) {
		return at.start
	}
	return i
}

// A climb is the way up from a place to the hunk's heading.
type climb struct {
	*search
	at    *place
	own   []byte // the heading, with its indentation if the file has it
	depth int
	// The file lacks the heading; it declares a function; it opens a block.
	gone, function, block bool
	// inside says that the changes lie in that block. A hunk may start in one block
	// and make its changes after the end of it.
	inside bool
	// closed says that the context itself shows the end of that block, or a new function.
	closed bool
}

// newClimb starts a climb, and marks the place with what a missing heading says by itself.
func (s *search) newClimb(at *place) climb {
	own, gone := s.text, len(s.copies) == 0
	function := len(stanza.Function(own)) > 0
	if gone && !function && !stanza.StartsName(own[0]) && own[0] != '@' && !s.bringsName(own) {
		at.under = elsewhere // Only a name starts like this, and never what diff -p writes.
	}
	w := climb{search: s, at: at, own: own, gone: gone, function: function}
	if !gone {
		i, _ := slices.BinarySearch(s.copies, at.start)
		line := s.copies[max(i-1, 0)]
		w.own, w.depth = s.Line(line), stanza.Indent(s.Line(line))
		w.block = stanza.Opens(s.Table, line) && stanza.Ends(w.own, w.depth)
	}
	old := s.sides[oldSide]
	way := old.Lines[:old.Lead()]
	if removed := s.lines(&s.parts[s.blocks[0]], oldSide); len(removed) > 0 && stanza.StartsName(removed[0][0]) {
		way = old.Lines[:old.Lead()+1] // The changes start with a block of their own.
	}
	w.inside = !slices.ContainsFunc(way, func(line []byte) bool { return stanza.Ends(line, w.depth) })
	if w.inside && function {
		// The body of a function is indented, unlike the comments that follow it.
		deeper := func(line []byte) bool { return stanza.Indent(line) > w.depth }
		w.inside = slices.ContainsFunc(old.Lines[:old.Lead()], deeper) || slices.ContainsFunc(s.bothSides(&s.parts[s.blocks[0]]), deeper)
	}
	w.closed = slices.ContainsFunc(way, func(line []byte) bool {
		return line[0] == '}' || stanza.Ends(line, 0) && stanza.Function(line) != nil
	})
	if w.block = w.block || gone && (w.inside || function); gone && w.inside && at.under == unknown {
		at.under = headGone
	}
	return w
}

// movedUp reports whether the name of another stanza stands among the lines where the
// hunk has its leading context. The climb starts above those, and would miss it.
func (w *climb) movedUp() bool {
	return w.rare() && w.anyLine(max(w.at.start, 0), w.at.from, func(i int) bool {
		return stanza.Alike(w.own, w.Line(i)) && !w.covers(w.at, i) && w.names(i, w.own, w.at, 0)
	})
}

// stopsAt reports whether line i stands in for the heading, and marks the place if
// that speaks against it.
func (w *climb) stopsAt(i int) bool {
	line, text := w.Line(i), bytes.TrimSpace(w.Line(i))
	if w.gone || w.depth > 0 && w.copies[0] > i {
		// A heading does not say how deep it stood, and neither does a copy further down.
		w.own, line = w.text, text
	}
	switch alike := w.rare() && (w.inside || !w.function && !w.closed) && stanza.Alike(w.own, line) && !w.isJump(i); {
	case w.gone && w.at.lacks < punctuation && stanza.StartsName(w.Line(i)[0]) &&
		stanza.Renames(stanza.Function(w.own), stanza.Function(line)):
		w.at.under = unknown
	case alike && w.names(i, w.own, w.at, 0):
		w.at.foreign = w.text
	case alike && !stanza.Opens(w.Table, i) && w.isName(i): // The changes are beyond its stanza, and so beyond any above it.
	case !w.block || !stanza.Ends(w.Line(i), w.depth):
		return false
	case !stanza.Wordy(text) || text[0] == '}' || bytes.HasPrefix(text, []byte("</")):
		w.inside = false
		return false
	case !stanza.Opens(w.Table, i):
		return !w.gone || w.function
	case w.inside && len(w.copies) <= 1:
		w.at.under = elsewhere
	}
	return true
}

// findInContext is findHeading for a heading that repeats a line of the context, by
// which mkpatch says that this line is the name.
func (s *search) findInContext(at *place, k int) int {
	if i, found := at.find(k); found {
		line := at.anchors[i].line
		if st, named := stanza.Named(s.Table, line, nil); !named || !s.parted(at, k) || st.Holds(at.from, at.to) {
			at.under = underHead
			return line
		}
	}
	at.foreign = s.text
	return -1
}

// repeatsHeading reports whether a line of the context is the heading. An indented line
// is not, if the file has the heading at the margin.
func (s *search) repeatsHeading(p part) bool {
	if p.changed || p.end {
		return false
	}
	line := s.lines(&p, oldSide)[0]
	return bytes.Equal(bytes.TrimSpace(line), s.text) && (len(s.copies) == 0 || stanza.Indent(line) == 0 || stanza.Indent(s.Line(s.copies[0])) > 0)
}

// isJump reports whether line i is a label among statements, which names nothing.
func (s *search) isJump(i int) bool {
	return stanza.StartsName(s.Line(i)[0]) && !stanza.Ends(s.Line(i), 0) && bytes.Contains(s.Lines(i, min(i+1+match.UsualContext, s.Len())), []byte(";"))
}

func (s *search) isName(i int) bool {
	_, ok := stanza.Named(s.Table, i, nil)
	return ok
}

// redeclares reports whether line i declares the heading's function, class or table in other words.
func (s *search) redeclares(i int) bool {
	line, name := s.Line(i), stanza.Declared(s.text)
	if len(name) == 0 || !stanza.StartsName(line[0]) || !bytes.Equal(name, stanza.Declared(line)) || bytes.ContainsAny(line, `"'`) {
		return false
	}
	if receiver, _, _ := bytes.Cut(s.text, name); bytes.ContainsAny(receiver, "):") && !bytes.Contains(line, match.Join(lastWord(receiver), name)) {
		return false // It is a method of another type.
	}
	// In TEST(Cart, Empty) the name is within the parentheses.
	for k := max(i-stanza.Reach, 0); k < min(i+stanza.Reach, s.Len()); k++ {
		if other := s.Line(k); k != i && stanza.StartsName(other[0]) && bytes.Equal(name, stanza.Function(other)) && stanza.Opens(s.Table, k) {
			return !stanza.Alike(s.text, line)
		}
	}
	return true
}

// lastWord returns s from the start of its last word on.
func lastWord(s []byte) []byte {
	word := func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }
	return s[len(bytes.TrimRightFunc(s[:bytes.LastIndexFunc(s, word)+1], word)):]
}
