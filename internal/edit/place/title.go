package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// A title is a line of a hunk that opens the stanza which holds all its changes, and that
// stands once in the file. It shows where that stanza is, whatever has become of its neighbours:
//
//	 [web]          <- the title
//	 port = 80
//	+debug = on
//
//	 [worker]       <- may be gone, or elsewhere
type title struct {
	anchor         // of the part that has it
	own    stretch // the parts of that stanza
	// plain says that it is one of several names, so that no other line of the hunk is a name.
	plain     bool
	stanzaEnd int // the line of the file after it
}

// titledPlace returns the place that the title of the hunk gives, or nil.
func (s *search) titledPlace() *place {
	t, ok := s.removedTitle()
	if !ok {
		t, ok = s.contextTitle()
	}
	// A maker gives more context than usual where the lines near the changes stood twice.
	if !ok || s.sides[oldSide].Lead() > match.UsualContext && t.part > 0 {
		return nil
	}
	at := s.align(t.anchor, t.own)
	if !s.parts[t.part].changed && s.parted(at, t.part) &&
		s.anyLine(t.line+1, at.from, func(i int) bool { return !s.covers(at, i) && !stanza.IsComment(s.Line(i)) }) {
		return nil
	}
	if !s.keepsItsList(at, t) {
		return nil
	}
	at.title = &t
	// The neighbours' lines count as if they were there, so that no place wins by those alone.
	for k, p := range s.parts {
		if !t.own.holds(k) && !at.anchored(k) {
			at.lacks, at.weight = at.lacks-p.weight[oldSide], at.weight+p.weight[oldSide]
		}
	}
	return at
}

// keepsItsList reports whether a title is in the list that has the hunk's other context. If
// the hunk's own stanza is gone, a namesake in another list may be all that is left.
func (s *search) keepsItsList(at *place, t title) bool {
	block := [][]byte{s.Line(t.line + max(opener(s.lines(&s.parts[t.part], oldSide)), 0))}
	if stanza.Indent(block[0]) == 0 {
		return true
	}
	list := s.listAround(at, t.line, block, stretch{0, s.Len()})
	list = stretch{list.from - match.UsualContext, list.to + match.UsualContext}
	lacks, inList := false, false
	for k, p := range s.parts {
		if t.own.holds(k) || p.weight[oldSide] <= punctuation {
			continue
		}
		lacks = lacks || !at.anchored(k)
		if p.end {
			inList = inList || at.anchored(k)
		} else if lines := s.Where(s.sides[oldSide].Hashes[p.from[oldSide]]); len(lines) == 1 {
			if inList = list.holds(int(lines[0])); !inList {
				return false
			}
		}
	}
	return inList || !lacks
}

// removedTitle returns the title of a hunk that only removes a stanza, if the file has
// that stanza whole.
func (s *search) removedTitle() (_ title, ok bool) {
	k := s.blocks[0]
	p := &s.parts[k]
	block := s.lines(p, oldSide)
	if len(s.blocks) > 1 || p.len(newSide) > 0 || len(block) < 2 {
		return title{}, false
	}
	i := opener(block)
	if i < 0 {
		return title{}, false
	}
	st, ok := s.titled(k, i)
	ok = ok && s.stands(p, oldSide, st.Name-i) && (stanza.Opens(s.Table, st.Name) || !allWordy(block)) && !s.moved()[s.Hashes[st.Name]]
	// A patch may remove one of two equal stanzas. Only a neighbour shows that this is not the other.
	if ok {
		above, below := s.adjoining(k, st.Name-i-1, -1), s.adjoining(k, st.Name-i+len(block), +1)
		ok = s.hasRareLine(k-above, k+1+below) && !slices.Contains(s.sides[newSide].Hashes, s.Hashes[st.Name])
	}
	return title{anchor{k, st.Name - i, oldSide}, stretch{k, k + 1}, true, st.End}, ok
}

// contextTitle returns the title in the context above the changes. It opens the innermost
// block that has one, or else it is the first in their run of lines.
func (s *search) contextTitle() (t title, found bool) {
	first, last := s.blocks[0], s.blocks[len(s.blocks)-1]
	var body [][]byte
	for k := first; k <= last; k++ {
		body = append(body, s.bothSides(&s.parts[k])...)
	}
	depth, inRun := stanza.Depth(slices.Values(body)), allWordy(body)
	for k := first - 1; k >= 0 && !s.parts[k].end; k-- {
		line := s.contextLine(k)
		if stanza.IsParent(line, depth) {
			if st, ok := s.titled(k, 0); ok {
				return s.titleAt(k, st), true
			} else if found {
				break
			}
			depth, inRun = stanza.Indent(line), false
		} else if inRun = inRun && stanza.Wordy(line); inRun && stanza.Indent(line) == depth {
			st, ok := s.titled(k, 0)
			switch {
			case !ok:
			case stanza.Opens(s.Table, st.Name):
				inRun = false // It has a block of its own, and the changes come after that.
			case st.End > st.Name+1 && (st.Start == st.Name || s.adjoining(k, st.Start, -1) > 0):
				// A line above it that starts the stanza, such as "[[test]]", has to be the hunk's too.
				t, found = s.titleAt(k, st), true
			}
		}
	}
	return t, found
}

// titleAt returns the title that part k of the context is.
func (s *search) titleAt(k int, st stanza.Stanza) title {
	end := s.blocks[len(s.blocks)-1] + 1
	for end < len(s.parts) && !s.parts[end].end && !s.endsStanza(st.Name, s.contextLine(end)) {
		end++
	}
	return title{anchor{k, st.Name, oldSide}, stretch{k, end}, st.Start >= st.Name-1 && st.Peers >= 2 && len(s.blocks) == 1, st.End}
}

// titled returns the stanza that line n of part k opens, if the file has that line once. In a
// family of lines that repeat, it is not a title: another copy may have gone with the hunk's stanza.
func (s *search) titled(k, n int) (st stanza.Stanza, ok bool) {
	hash := s.sides[oldSide].Hashes[s.parts[k].from[oldSide]+n]
	if len(s.Where(hash)) != 1 {
		return st, false
	}
	i := int(s.Where(hash)[0])
	// Only its arguments tell one call from another, and a whole statement opens nothing.
	text := bytes.TrimSpace(s.Line(i))
	if bytes.HasSuffix(text, []byte("(")) || bytes.HasSuffix(text, []byte(";")) || !stanza.MayName(s.Table, i) {
		return st, false
	}
	st, named := stanza.Named(s.Table, i, nil)
	opens := stanza.Opens(s.Table, i)
	alone := st.Peers == 0 && (opens || s.Line(i)[0] == '[') && !slices.Contains(s.Line(i), '(')
	if alone {
		st.End = s.Len()
	}
	return st, (named || alone) && !st.Repeats && (opens || st.Start >= i-1)
}

// endsStanza reports whether a line is beyond the stanza whose title is line i of the file.
func (s *search) endsStanza(i int, line []byte) bool {
	return !stanza.Wordy(line) || stanza.Alike(s.Line(i), line) || stanza.Opens(s.Table, i) && stanza.Indent(line) <= stanza.Indent(s.Line(i))
}

// isOwn reports whether the title of a place settles one end of a fit, so that the context
// above (step -1) or below (step +1) need not adjoin it. Lines that are only inserted have
// to end their stanza, in the hunk and in the file.
func (s *search) isOwn(at *place, f *fit, step int) bool {
	t := at.title
	return t != nil && (f.end > f.blocks[0] ||
		step > 0 && t.own.to == s.blocks[len(s.blocks)-1]+1 && (f.end == s.Len() || s.endsStanza(t.line, s.Line(f.end))))
}

// opener returns the first line of a block that is neither punctuation nor a comment, if no
// line is indented less. Otherwise it returns -1.
func opener(block [][]byte) int {
	i := slices.IndexFunc(block, counts)
	if i >= 0 && stanza.Indent(block[i]) != stanza.Depth(slices.Values(block)) {
		return -1
	}
	return i
}

// counts reports whether a line says something about its stanza.
func counts(line []byte) bool { return stanza.Wordy(line) && !stanza.IsComment(line) }

func allWordy(block [][]byte) bool {
	return !slices.ContainsFunc(block, func(line []byte) bool { return !stanza.Wordy(line) })
}

// headsNeighbour reports whether the heading is only the name of the stanza before the titled one.
func (s *search) headsNeighbour(at *place) bool {
	if at.title == nil || slices.ContainsFunc(s.parts, s.repeatsHeading) {
		return false
	}
	old := s.sides[oldSide]
	return slices.ContainsFunc(old.Lines[:s.parts[at.title.part].to[oldSide]], func(l []byte) bool { return stanza.Alike(s.text, l) })
}
