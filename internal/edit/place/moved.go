package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// traceElsewhere is trace for a hunk that adds or removes a whole stanza. Its place says
// little then: the lines around one stanza are like those around the next. So the stanza
// counts wherever it stands among its siblings, unless another hunk accounts for it.
func (s *search) traceElsewhere(f *fit) int {
	for n, k := range s.blocks {
		p := &s.parts[k]
		if p.len(f.side) > 0 || p.len(1-f.side) < stanza.LeastLines {
			continue
		}
		line := s.findStanza(p, 1-f.side)
		if line >= 0 && s.inOneList(line, f.blocks[n], s.lines(p, 1-f.side)) && !s.moved()[s.Hashes[line]] {
			return line
		}
	}
	return -1
}

// leavesTail reports whether a fit adds or removes a stanza just above new lines that belong
// to the one before them. They would become lines of another.
func (s *search) leavesTail(f *fit) bool {
	k := s.blocks[len(s.blocks)-1]
	p := &s.parts[k]
	if f.side == newSide || f.fuzz == 0 || f.below > 0 || min(p.len(oldSide), p.len(newSide)) > 0 || f.end == s.Len() || !stanza.Wordy(s.Line(f.end)) {
		return false
	}
	block, old := s.bothSides(p), s.sides[oldSide]
	depth := stanza.Depth(slices.Values(block))
	deeper := func(line []byte) bool { return stanza.Indent(line) > depth }
	if deeper(s.Line(f.end)) && deeper(block[len(block)-1]) && (old.Trail() == 0 || !deeper(old.Lines[p.to[oldSide]])) {
		return true
	}
	top := f.end - p.len(oldSide)
	for i := top; i < min(f.end, top+maxMisses) && f.end-top >= stanza.LeastLines; i++ {
		if st, named := stanza.Named(s.Table, i, nil); named && top <= st.Start && st.Start < f.end-1 && f.end < st.End {
			return true
		}
	}
	return false
}

// findStanza returns the line that names one side of a block as a stanza of the file, or -1.
func (s *search) findStanza(p *part, sd side) int {
	hashes := s.sides[sd].Hashes[p.from[sd]:p.to[sd]]
	// A stanza that brings lines of its own may still share a rare value with a sibling.
	isNew := sd == newSide && slices.ContainsFunc(hashes, func(hash uint64) bool { return len(s.Where(hash)) == 0 })
	first := slices.IndexFunc(s.lines(p, sd), stanza.Wordy)
	for i, hash := range hashes[:min(len(hashes), maxGap)] {
		at := s.Where(hash)
		if len(at) != 1 || isNew && i != first || !stanza.Wordy(s.lines(p, sd)[i]) || slices.Contains(s.sides[1-sd].Hashes, hash) {
			continue
		}
		line := int(at[0])
		st, named := stanza.Named(s.Table, line, nil)
		if !named && sd == oldSide && (i == first || s.stands(p, sd, line-i)) {
			// The last of its kind has no family to show that it is a name.
			st, named = stanza.Stanza{Start: max(line-i, 0), End: min(line-i+len(hashes), s.Len())}, true
		}
		if named && s.isBlock(st, p, sd, line-i) {
			return line
		}
	}
	return -1
}

// isBlock reports whether a stanza of the file is one side of a block: it has most of the
// block's lines, and no other name. top is the line on which the block would start.
func (s *search) isBlock(st stanza.Stanza, p *part, sd side, top int) bool {
	wordy, found := 0, 0
	for k := max(st.Start-top, 0); k < min(st.End-top, p.len(sd)); k++ {
		text := s.lines(p, sd)[k]
		if !stanza.Wordy(text) {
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

// inOneList reports whether lines a and b are in the same list of stanzas like block: no
// line between them is indented less than block is.
func (s *search) inOneList(a, b int, block [][]byte) bool {
	depth := stanza.Depth(slices.Values(block))
	for k := min(a, b); depth > 0 && k < max(a, b); k++ {
		if k-min(a, b) > maxHeading || stanza.Wordy(s.Line(k)) && stanza.Indent(s.Line(k)) < depth {
			return false
		}
	}
	return true
}

// movedLines returns the hashes of the lines that some hunks both remove and add.
func (a *attempt) movedLines() map[uint64]bool {
	removed, moved := map[uint64]bool{}, map[uint64]bool{}
	for _, op := range []hunk.Op{hunk.Delete, hunk.Insert} {
		for _, h := range a.hunks {
			for _, r := range h.Runs {
				if r.Op != op {
					continue
				}
				for line := range bytes.Lines(r.Text) {
					if hash := a.Fold.Hash(line); op == hunk.Delete {
						removed[hash] = true
					} else if removed[hash] {
						moved[hash] = true
					}
				}
			}
		}
	}
	return moved
}
