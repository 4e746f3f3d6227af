package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// name looks at what names a place, which may add to it or rule it out.
func (s *search) name(at *place) {
	balance := 0
	for _, a := range at.anchors {
		p := &s.parts[a.part]
		for i := 0; !p.end && i < min(p.len(a.side), match.UsualContext); i++ {
			if stanza.Wordy(s.Line(a.line + i)) {
				once := len(s.Where(s.Hashes[a.line+i])) == 1
				balance, at.repeats = balance+2*btoi(once)-1, at.repeats || !once
			}
		}
	}
	if at.distinct = balance >= 0; len(s.text) > 0 && !s.headsNeighbour(at) {
		s.weighHeading(at)
	}
	if at.foreign == nil {
		at.foreign = s.otherSpelling(at)
	}
	for _, k := range s.blocks {
		if at.foreign == nil {
			at.foreign = s.otherParent(at, k)
		}
		if at.foreign == nil {
			at.foreign = s.otherTop(at, k)
		}
	}
	for k, p := range s.parts {
		if !s.isNear(k, maxGap) || at.title != nil && at.title.plain {
			continue
		}
		if !p.end && p.len(oldSide) == 1 && at.foreign == nil && (!at.anchored(k) || !p.changed && s.parted(at, k)) && s.hasStandIn(at, k) {
			at.foreign = bytes.TrimSpace(s.lines(&p, oldSide)[0])
		}
	}
}

// otherParent returns a line of the context that opens a block around the changes of part
// k, if the place is in another block instead. Such names may stand many times, as
// "get:" and "put:" do under each path of an API.
func (s *search) otherParent(at *place, k int) []byte {
	p := &s.parts[k]
	depth := stanza.Depth(slices.Values(s.bothSides(p)))
	line, _ := s.slot(at, k)
	for k--; k >= 0 && !s.parts[k].changed && !s.parts[k].end; k-- {
		own, hash := s.contextLine(k), s.sides[oldSide].Hashes[s.parts[k].from[oldSide]]
		if !stanza.IsParent(own, depth) {
			continue
		}
		depth = stanza.Indent(own)
		indent := depth
		if a, found := at.find(k); found {
			indent = stanza.Indent(s.Line(at.anchors[a].line)) // The file may have tabs for the hunk's spaces.
		}
		for i := range stanza.Parents(s.Table, line, indent+1) {
			if at.named && len(s.copies) == 1 && (i < at.stanza.Name || i == at.stanza.Name && s.Hashes[i] == hash) {
				return nil // From here up, the heading has settled it.
			}
			if stanza.Indent(s.Line(i)) < depth && !at.anchored(k) {
				return bytes.TrimSpace(own) // The file has no block at that depth here.
			}
			if s.Hashes[i] != hash && stanza.MayName(s.Table, i) && !s.isOwnBlock(at, k, i) {
				return bytes.TrimSpace(own)
			}
			break // Only the innermost stands where own would.
		}
	}
	return nil
}

// isOwnBlock reports whether a place is in the block that part k opens, although the file has
// line i there and not that part. Line i is then an edit of it, or a label below it.
func (s *search) isOwnBlock(at *place, k, i int) bool {
	old, n := s.sides[oldSide], s.parts[k].from[oldSide]
	own, line := old.Lines[n], s.Line(i)
	elsewhere := len(s.Where(old.Hashes[n]))+len(s.Where(s.Hashes[i])) > 1
	a, b := stanza.Declared(bytes.TrimSpace(own)), stanza.Declared(bytes.TrimSpace(line))
	switch {
	case stanza.Alike(own, line) && (elsewhere || bytes.ContainsAny(own, `"'`)):
		return false // It is another name of the family.
	case at.anchored(k):
		return true // The hunk's own line stands above it.
	case !elsewhere && (i+1 < s.Len() && startsItem(own, s.Line(i+1)) || n+1 < len(old.Lines) && startsItem(line, old.Lines[n+1])):
		return true // The item has got or lost its first line.
	case slices.Contains(old.Hashes[max(n-maxGap, 0):min(n+maxGap, len(old.Hashes))], s.Hashes[i]):
		return false // The hunk has it as a line of its own.
	case a != nil && b != nil:
		return bytes.Equal(a, b) && !elsewhere
	case at.missing > 1:
		return !elsewhere && rewords(own, line)
	}
	// All other context is there, so one word in common will do.
	return slices.ContainsFunc(words(own), func(w []byte) bool {
		return slices.ContainsFunc(words(line), func(other []byte) bool { return bytes.EqualFold(w, other) })
	})
}

// startsItem reports whether first is a line as it stands at the start of a list item, after a dash.
func startsItem(first, line []byte) bool {
	n := stanza.Indent(first)
	return first[n] == '-' && stanza.Indent(line) > n && bytes.Equal(first[n+1:], line[n+1:])
}

// namedByContext reports whether the context next to the changes holds the name of the
// stanza that they are in.
func (s *search) namedByContext(at *place) bool {
	return slices.ContainsFunc(at.anchors, func(a anchor) bool {
		p := &s.parts[a.part]
		return !p.end && !p.changed && s.isNear(a.part, match.UsualContext) && len(s.Where(s.Hashes[a.line])) == 1 &&
			!s.parted(at, a.part) && s.names(a.line, nil, at, 1)
	})
}

// isNear reports whether part k is at most n parts from the first or the last change.
func (s *search) isNear(k, n int) bool {
	return min(abs(k-s.blocks[0]), abs(k-s.blocks[len(s.blocks)-1])) <= n
}

// hasStandIn reports whether part k is a name, and a place has another name for it.
func (s *search) hasStandIn(at *place, k int) bool {
	old := s.sides[oldSide]
	own, copies := old.Lines[s.parts[k].from[oldSide]], len(s.Where(old.Hashes[s.parts[k].from[oldSide]]))
	renamed := s.parts[k].changed
	if renamed && copies != 1 || copies > 2 && !at.named {
		return false
	}
	// Under the right function's heading, only a line that starts another block can stand in.
	inFunction := at.under == underHead && copies == 0 && len(stanza.Function(s.text)) > 0
	// It is near where the name would be, or between there and the changes.
	from, to := s.slot(at, k)
	from, to = max(min(from-match.UsualContext, at.from), 0), min(max(to+match.UsualContext, at.to), s.Len())
	for i := from; i < to && to-from < 4*maxGap; i++ {
		line := s.Line(i)
		if renamed && i != at.from || !stanza.Alike(own, line) || s.covers(at, i) {
			continue
		}
		if !renamed && s.titles(i, own, at) {
			return true
		}
		if copies > 2 || inFunction && !stanza.Ends(line, 0) {
			continue
		}
		// Where little repeats, such a line is rather a statement that was edited.
		statement := bytes.ContainsAny(line, "(;") && (!stanza.Ends(line, 0) || bytes.ContainsRune(line, ','))
		title := i < at.from && stanza.Opens(s.Table, i) && !statement || line[0] == '['
		if renamed {
			return !at.named && i == at.from && stanza.Opens(s.Table, i) && s.isName(i)
		}
		if title && s.names(i, own, at, 0) || (!at.distinct || at.repeats && stanza.MayName(s.Table, i)) && s.names(i, own, at, 2-copies) {
			return true
		}
	}
	return false
}

// titles reports whether line i, which is like own, is the title of the part of the named
// stanza in which a place makes its changes.
func (s *search) titles(i int, own []byte, at *place) bool {
	if !at.named || len(stanza.Function(s.text)) > 0 {
		return false
	}
	st, ok := stanza.Within(s.Table, at.stanza, i, own)
	return ok && st.Holds(at.from, at.to) && !s.bringsName(s.Line(i))
}

// lacksName reports whether a name is a line of the hunk that the file does not have. It then
// speaks against every place, and not for one over another.
func (s *search) lacksName(name []byte) bool {
	old := s.sides[oldSide]
	i := slices.IndexFunc(old.Lines, func(line []byte) bool { return bytes.Equal(bytes.TrimSpace(line), name) })
	return i >= 0 && len(s.Where(old.Hashes[i])) == 0
}

// covers reports whether a place pairs line i of the file with a line of the hunk.
func (s *search) covers(at *place, i int) bool {
	return slices.ContainsFunc(at.anchors, func(a anchor) bool { return a.line <= i && i < a.line+s.parts[a.part].len(a.side) })
}

// parted reports whether so many other lines stand between part k and the changes
// that they could be the rest of one stanza and the start of the next.
func (s *search) parted(at *place, k int) bool {
	line, _ := s.slot(at, k)
	old := s.sides[oldSide]
	above, below := old.Lead()-s.parts[k].from[oldSide], s.parts[k].to[oldSide]-len(old.Lines)+old.Trail()
	return above > 0 && abs(at.from-line-above) > above/slack || below > 0 && abs(line+1-at.to-below) > below/slack
}

// names reports whether line i names the stanza in which a place makes its changes,
// with so many other names in its family. own, if not nil, is a line of the hunk
// that is like it.
func (s *search) names(i int, own []byte, at *place, peers int) bool {
	st, ok := stanza.Named(s.Table, i, own)
	// If the heading names the stanza, other names count only for other stanzas, or for
	// much smaller ones inside it, as "web:" does inside "services:".
	apart := !at.named || st.Start >= at.stanza.End || st.End <= at.stanza.Start || 2*(st.End-st.Start) <= at.stanza.End-at.stanza.Start
	return ok && apart && st.Peers >= peers && st.Holds(at.from, at.to) && (!s.bringsName(s.Line(i)) || own != nil && s.cutsInto(st, at))
}

// cutsInto reports whether a hunk that removes lines starts in a stanza, which then gets the
// last lines of a later one. That stanza is changed, and is no mere neighbour.
func (s *search) cutsInto(st stanza.Stanza, at *place) bool {
	old, p := s.sides[oldSide], &s.parts[s.blocks[0]]
	return st.Name < at.from && at.from < st.End && p.len(newSide) == 0 && p.to[oldSide] < len(old.Lines) &&
		stanza.Wordy(old.Lines[p.from[oldSide]]) && old.Hashes[p.from[oldSide]] != old.Hashes[p.to[oldSide]]
}

// crosses reports whether, between two lines, the named stanza of a place gives way to
// one that the hunk knows nothing of. A block that seems to have moved there is not its own.
func (s *search) crosses(at *place, from, to int) bool {
	return at.named && s.anyLine(from, to, func(i int) bool {
		return stanza.Alike(s.Line(at.stanza.Name), s.Line(i)) && !slices.Contains(s.sides[oldSide].Hashes, s.Hashes[i]) &&
			!slices.Contains(s.sides[newSide].Hashes, s.Hashes[i])
	})
}

// bringsName reports whether the hunk adds or removes a line like name. It then
// deals in whole stanzas, and those around it are only its neighbours.
func (s *search) bringsName(name []byte) bool {
	for _, k := range s.blocks {
		for _, sd := range []side{oldSide, newSide} {
			if slices.ContainsFunc(s.lines(&s.parts[k], sd), func(line []byte) bool {
				return stanza.Alike(line, name) || bytes.Equal(line, name)
			}) {
				return true
			}
		}
	}
	return false
}
