package place

import (
	"bytes"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// This file is for files that a formatter has been over. The search takes all spellings of a line
// for that line, so that a stanza in other quotes does not lose to a twin that has the old ones.

// literally returns a fold that tells spellings apart.
func literally(f match.Fold) match.Fold { return f &^ match.FoldSpelling }

// isRespelled reports whether a place has context in another spelling, within n parts of its first
// or last change.
func (s *search) isRespelled(at *place, n int) bool {
	return slices.ContainsFunc(at.anchors, func(a anchor) bool {
		p := &s.parts[a.part]
		return !p.end && !p.changed && s.isNear(a.part, n) && !literally(s.Fold).Equal(s.contextLine(a.part), s.Line(a.line))
	})
}

// asSpelled returns f, unless some of its context has another spelling. It then returns a copy
// that has fuzz and no adjoining context, so that the checks for a fuzzy fit apply to it.
func (s *search) asSpelled(at *place, f *fit) *fit {
	if !s.isRespelled(at, len(s.parts)) {
		return f
	}
	loose := *f
	loose.fuzz, loose.above, loose.below = max(f.fuzz, 1), 0, 0
	return &loose
}

// otherSpelling returns a line of the context that opens a block, if a place has it in another
// spelling while the file has it once as it is. The two are then different names.
func (s *search) otherSpelling(at *place) []byte {
	for _, a := range at.anchors {
		if p := &s.parts[a.part]; p.end || p.changed || len(s.Where(s.Hashes[a.line])) != 2 {
			continue
		}
		is := func(i int32) bool { return literally(s.Fold).Equal(s.contextLine(a.part), s.Line(int(i))) }
		if !is(int32(a.line)) && slices.ContainsFunc(s.Where(s.Hashes[a.line]), is) && stanza.Opens(s.Table, a.line) {
			return bytes.TrimSpace(s.contextLine(a.part))
		}
	}
	return nil
}

// restsOnSpelling reports whether the line next to a change has another spelling, and neither a
// name nor rare lines show the place.
func (s *search) restsOnSpelling(at *place) bool {
	return !at.distinct && !at.named && at.title == nil && s.isRespelled(at, 1)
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
	if !found {
		return false
	}
	a.hunks = slices.Clone(a.hunks)
	for i, h := range a.hunks {
		heading := strings.TrimSpace(h.Heading)
		if other := spelled[match.FoldSpelling.Hash([]byte(heading))]; other != "" && len(a.headings[heading]) == 0 {
			a.hunks[i].Heading = other
		}
	}
	return true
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
