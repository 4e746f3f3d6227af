package place

import (
	"bytes"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// This file is for files that a formatter has been over. The search takes all spellings of a line
// for that line, so that a stanza in other quotes does not lose to a twin that has the old ones.

// literally returns a fold that tells spellings apart.
func literally(f match.Fold) match.Fold { return f &^ match.FoldSpelling }

// isRespelled reports whether a place has context in another spelling, within n lines of a change.
func (s *search) isRespelled(at *place, n int) bool {
	return slices.ContainsFunc(at.anchors, func(a anchor) bool {
		p := &s.parts[a.part]
		return !p.end && !p.changed && s.isNear(a.part, n) && !literally(s.Fold).Equal(s.contextLine(a.part), s.Line(a.line))
	})
}

// restsOnSpelling reports whether the line next to a change has another spelling, and little
// else shows the place. A name is enough only for a hunk that replaces lines.
func (s *search) restsOnSpelling(at *place) bool {
	oneSided := func(k int) bool { return min(s.parts[k].len(oldSide), s.parts[k].len(newSide)) == 0 }
	return !at.distinct && (!at.named || slices.ContainsFunc(s.blocks, oneSided)) && s.isRespelled(at, 1)
}

// respellHeadings gives each hunk whose heading the file lacks the file's spelling of it, and
// reports whether there was one.
func (a *attempt) respellHeadings() (found bool) {
	spelled := map[uint64]string{}
	for heading, copies := range a.headings {
		if len(copies) == 0 {
			spelled[match.FoldSpelling.Hash([]byte(heading))] = ""
		}
	}
	for i := 0; i < a.Len() && len(spelled) > 0; i++ {
		line := bytes.TrimSpace(a.Line(i))
		hash := match.FoldSpelling.Hash(line)
		if _, ok := spelled[hash]; ok {
			spelled[hash], found = string(line), true
		}
	}
	if found {
		a.hunks = slices.Clone(a.hunks)
	}
	for i, h := range a.hunks {
		heading := strings.TrimSpace(h.Heading)
		if other := spelled[match.FoldSpelling.Hash([]byte(heading))]; other != "" && len(a.headings[heading]) == 0 {
			a.hunks[i].Heading = other
		}
	}
	return found
}

// endsLike reports whether data ends with the lines of text, in any spelling.
func endsLike(data, text []byte) bool {
	for len(text) > 0 {
		if len(data) == 0 {
			return false
		}
		i, k := lines.Prev(data, len(data)), lines.Prev(text, len(text))
		if !match.FoldSpelling.Equal(data[i:], text[k:]) {
			return false
		}
		data, text = data[:i], text[:k]
	}
	return true
}
