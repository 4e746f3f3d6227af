package place

import (
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// traceElsewhere is trace for a hunk that adds or removes a whole stanza. Its place says
// little then: the lines around one stanza are like those around the next. So the stanza
// counts wherever it stands among its siblings, unless another hunk accounts for it.
//
// If lines that the patch adds are present, only a stanza with a name counts. Anything else
// like the removed lines is then a copy.
func (s *search) traceElsewhere(at *place, f *fit) int {
	for n, k := range s.blocks {
		p := &s.parts[k]
		here, sought := p.len(f.side), p.len(1-f.side)
		if sought < 2*here+2 || here > 0 && f.side == oldSide {
			continue
		}
		line := s.findStanza(s.listAround(at, f.blocks[n], s.lines(p, 1-f.side), stretch{0, s.Len()}), p, 1-f.side)
		made := f.side == newSide && (here > 0 || f.made || s.made)
		if line >= 0 && !s.moved()[s.Hashes[line]] && (!made || stanza.MayName(s.Table, line) && s.isName(line)) {
			return line
		}
	}
	return -1
}

// listAround returns the list of stanzas like block that holds a line. It ends at the first
// lines that are indented less than block is, at the ends of the place's named stanza, and
// at the ends of most.
func (s *search) listAround(at *place, line int, block [][]byte, most stretch) stretch {
	list, depth := most.and(stretch{0, s.Len()}), stanza.Depth(slices.Values(block))
	if at.named && (depth > 0 || allWordy(block)) && at.stanza.Holds(line, line) && !s.bringsName(s.Line(at.stanza.Name)) {
		list = list.and(stretch{at.stanza.Start, at.stanza.End})
	}
	if depth == 0 {
		return list
	}
	inside := func(i int) bool {
		return list.holds(i) && abs(i-line) <= maxHeading && (stanza.Indent(s.Line(i)) >= depth || !stanza.Wordy(s.Line(i)))
	}
	from, to := line, line
	for inside(from - 1) {
		from--
	}
	for inside(to) {
		to++
	}
	return stretch{from, to}
}

// within returns the lines of a list that have a hash.
func (s *search) within(list stretch, hash uint64) []int32 {
	all := s.Where(hash)
	from, _ := slices.BinarySearch(all, int32(list.from))
	to, _ := slices.BinarySearch(all, int32(list.to))
	return all[from:to]
}

// findStanza returns the line that names one side of a block as a stanza of a list, or -1.
func (s *search) findStanza(list stretch, p *part, sd side) int {
	block, hashes := s.lines(p, sd), s.sides[sd].Hashes[p.from[sd]:p.to[sd]]
	// A stanza that brings lines of its own may still share a rare value with a sibling.
	isNew := sd == newSide && slices.ContainsFunc(hashes, func(hash uint64) bool { return len(s.Where(hash)) == 0 })
	first, top := slices.IndexFunc(block, counts), opener(block)
	for i, hash := range hashes[:min(len(hashes), maxGap)] {
		at, once := s.within(list, hash), len(s.Where(hash)) == 1
		// The first line may repeat in other lists, and a later one may be the name. In a new
		// stanza, only a first line that stands once will do.
		mayName := i == first && once || !isNew && (i == first || once)
		if len(at) != 1 || !mayName || !stanza.Wordy(block[i]) || slices.Contains(s.sides[1-sd].Hashes, hash) {
			continue
		}
		line := int(at[0])
		if once && s.hasMoved(p, sd, line-i) {
			return line
		}
		// Labels and lines such as "#endif" name nothing, and neither does a line in another block.
		if !counts(block[i]) || s.isJump(line) || block[i][0] == '#' || !s.hasParents(line, block[:i]) {
			continue
		}
		st, named := stanza.NamedIn(s.Table, list.from, list.to, line, nil)
		if named && i == top && s.isPlainTitle(st, isNew) {
			return line
		}
		if !named && sd == oldSide && i == first {
			// The last of its kind has no family to show that it is a name.
			st, named = stanza.Stanza{Start: max(line-i, 0), End: min(line-i+len(hashes), line+stanza.Reach, s.Len())}, true
		}
		if named && s.isBlock(st, p, sd, line-i) {
			return line
		}
	}
	return -1
}

// hasMoved reports whether one side of a block starts at line top as it is, whether or not it
// has a name. A twin would have the context too. Lines of punctuation may differ, since the last
// item of a list lacks its comma.
//
// Programs repeat lines on purpose, so added ones count only if they are whole paragraphs.
func (s *search) hasMoved(p *part, sd side, top int) bool {
	block := s.lines(p, sd)
	first, last := -1, -1
	for i, line := range block {
		if !stanza.Wordy(line) {
			continue
		}
		if top+i < 0 || top+i >= s.Len() || !s.Fold.Equal(line, s.Line(top+i)) {
			return false
		}
		if last = top + i; first < 0 {
			first = last
		}
	}
	whole := (first == 0 || stanza.StartsParagraph(s.Table, first)) && !allWordy(block) && (last+1 == s.Len() || !stanza.Wordy(s.Line(last+1)))
	return (whole || sd == oldSide) && !s.standsWhole(top-p.from[sd], sd)
}

// isPlainTitle reports whether the name of a stanza is its first or second line and one of several
// that do not repeat. It then says which stanza this is, whatever the other lines are.
func (s *search) isPlainTitle(st stanza.Stanza, mustOpen bool) bool {
	return !st.Repeats && st.Peers >= 2 && stanza.MayName(s.Table, st.Name) &&
		(stanza.Opens(s.Table, st.Name) || !mustOpen && st.Start >= st.Name-1 && st.End > st.Name+1)
}

// isBlock reports whether a stanza of a list is one side of a block: it has most of the
// block's lines, and no other name. top is the line on which the block would start.
func (s *search) isBlock(st stanza.Stanza, p *part, sd side, top int) bool {
	wordy, found := 0, 0
	for k := max(st.Start-top, 0); k < min(st.End-top, p.len(sd)); k++ {
		text := s.lines(p, sd)[k]
		if !counts(text) {
			continue
		}
		there := slices.Contains(s.Hashes[st.Start:st.End], s.sides[sd].Hashes[p.from[sd]+k])
		for own := st.Start; !there && own < st.End; own++ {
			if s.isSibling(text, own) {
				return false
			}
		}
		wordy, found = wordy+1, found+btoi(there)
	}
	return found >= stanza.LeastLines && 2*found > wordy
}

// movedLines returns the hashes of the lines that some hunks both remove and add.
func (a *attempt) movedLines() map[uint64]bool {
	removed, moved := map[uint64]bool{}, map[uint64]bool{}
	for _, op := range []hunk.Op{hunk.Delete, hunk.Insert} {
		for _, h := range a.hunks {
			for line := range linesOf(h, op) {
				if hash := a.Fold.Hash(line); op == hunk.Delete {
					removed[hash] = true
				} else if removed[hash] {
					moved[hash] = true
				}
			}
		}
	}
	return moved
}

// hasParents reports whether line i of the file lies in the blocks that some lines above it open.
func (s *search) hasParents(i int, above [][]byte) bool {
	for k := range stanza.Parents(s.Table, i, stanza.Indent(s.Line(i))) {
		n := len(above) - 1
		for n >= 0 && !stanza.IsParent(above[n], stanza.Indent(s.Line(i))) {
			n--
		}
		if n < 0 {
			break
		}
		if !s.Fold.Equal(above[n], s.Line(k)) {
			return false
		}
		i, above = k, above[:n]
	}
	return true
}
