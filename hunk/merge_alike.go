package hunk

import (
	"bytes"
	"sort"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// This file tells which stanzas a rewrite tears. Code is full of lines that are alike
// but for a name, and of bodies that move from one function to another. So a stanza
// counts only if it has a look-alike beside it. The quick tests come first.

// nearby is how far, in bytes, a line is looked for to learn whether it repeats.
const nearby = 4 << 10

// repeats reports whether the line text[start:end] stands nearby once more.
func repeats(text []byte, start, end int) bool {
	line := text[start:end]
	return bytes.Contains(text[end:min(end+nearby, len(text))], line) || bytes.Contains(text[max(start-nearby, 0):start], line)
}

// nearOthers reports whether the other side has a rewrite near some lines of the base.
func (t *tagger) nearOthers(base stretch) bool {
	i := sort.Search(len(t.others), func(i int) bool { return t.others[i].from.line > base.to.line+maxStanza })
	return i > 0 && t.others[i-1].from.line+lines.Count(t.others[i-1].removed) >= base.from.line-maxStanza
}

// amongRepeats reports whether most of the next few lines above a rewrite, or
// below it, repeat. A line that stands once in each text cannot have been taken
// for its twin.
func (t *tagger) amongRepeats(at [2]stretch) bool {
	const few = 3
	for _, up := range []bool{true, false} {
		seen, repeated := 0, 0
		edge := [2]int{at[0].to.at, at[1].to.at}
		if up {
			edge = [2]int{at[0].from.at, at[1].from.at}
		}
		for seen < few {
			var line [2][]byte
			var start [2]int
			for i, text := range t.texts {
				start[i], edge[i], line[i] = lineBeside(text.data, edge[i], up)
			}
			if len(line[0]) == 0 || !bytes.Equal(line[0], line[1]) {
				break
			}
			if !stanza.Wordy(line[0]) {
				continue
			}
			if seen++; repeats(t.texts[0].data, start[0], start[0]+len(line[0])) || repeats(t.texts[1].data, start[1], start[1]+len(line[1])) {
				repeated++
			}
		}
		if repeated > 0 && 2*repeated >= seen {
			return true
		}
	}
	return false
}

// lineBeside returns the line above or below an offset, with its start and its far edge.
func lineBeside(text []byte, at int, up bool) (start, edge int, line []byte) {
	if up {
		start = lines.Back(text, at, 1)
		return start, start, text[start:at]
	}
	edge = lines.Next(text, at)
	return at, edge, text[at:edge]
}

// torn returns the look-alike stanzas that have their name in a stretch, and more
// lines outside it.
func (t *taggedText) torn(at stretch) (found []stanza.Stanza) {
	for i := at.from.line; i < at.to.line; i++ {
		if min(i-at.from.line, at.to.line-i) > maxStanza || !stanza.Wordy(t.Line(i)) {
			continue
		}
		s, ok := stanza.Named(t.Table, i, nil)
		if ok && s.End-s.Start <= maxStanza && (s.Start < at.from.line || at.to.line < s.End) && t.looksAlike(s) && t.hasBestName(s) {
			found = append(found, s)
		}
	}
	return found
}

// looksAlike reports whether a stanza is much like the one above or below it.
func (t *taggedText) looksAlike(s stanza.Stanza) bool {
	reach := 2 * (s.End - s.Start)
	return t.resembles(s, max(s.Start-reach, 0), s.Start) || t.resembles(s, s.End, min(s.End+reach, t.Len()))
}

// resembles reports whether some lines hold a name like that of s, a quarter of
// its other lines as they are, and two thirds of them if values may differ.
func (t *taggedText) resembles(s stanza.Stanza, from, to int) bool {
	holds := func(line []byte, like func(a, b []byte) bool) bool {
		for i := from; i < to; i++ {
			if like(line, t.Line(i)) {
				return true
			}
		}
		return false
	}
	if !holds(t.Line(s.Name), stanza.Alike) {
		return false
	}
	all, same, alike := 0, 0, 0
	for i := s.Start; i < s.End; i++ {
		line := t.Line(i)
		if i == s.Name || !stanza.Wordy(line) {
			continue
		}
		if all++; holds(line, bytes.Equal) {
			same++
		} else if holds(line, stanza.Alike) {
			alike++
		}
	}
	return same > 0 && 4*same >= all && 3*(same+alike) >= 2*all
}

// hasBestName reports whether no other line names the stanza better. A setting
// whose values happen to differ looks like a name too, and may well be edited.
func (t *taggedText) hasBestName(s stanza.Stanza) bool {
	for i := s.Start; i < s.End; i++ {
		if i == s.Name || !stanza.Wordy(t.Line(i)) {
			continue
		}
		other, ok := stanza.Named(t.Table, i, nil)
		if !ok || other.Start > s.Name || other.End <= s.Name {
			continue
		}
		if other.Peers > s.Peers || other.Peers == s.Peers && i < s.Name {
			return false
		}
	}
	return true
}
