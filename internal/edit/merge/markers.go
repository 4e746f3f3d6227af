// Package merge puts a hunk that does not fit into a text, by hunk.Merge, and knows
// the conflicts that earlier runs have left. Both front ends use it.
package merge

import (
	"bytes"
	"math"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/engine/marker"
)

// The labels of applypatch. Every release has used these, and knows by them what an
// earlier run has left.
const (
	oursLabel   = "in the file"
	baseLabel   = "before the patch"
	theirsLabel = "after the patch"
)

// Markers returns how applypatch marks a conflict.
func Markers() *hunk.MergeOptions {
	return &hunk.MergeOptions{Style: hunk.Diff3Style, OursLabel: oursLabel, BaseLabel: baseLabel, TheirsLabel: theirsLabel}
}

// A Marked is a conflict that stands in a text with those markers.
type Marked struct {
	Line int // of its first marker, counted from 0
	// Two of its sides and the lines next to it, as plain returns them.
	base, theirs, above, below []byte
}

// Unresolved returns the conflicts in a text.
func Unresolved(text []byte) (found []Marked) {
	markers := []string{marker.Ours + " " + oursLabel, marker.Base + " " + baseLabel, marker.Theirs, marker.End + " " + theirsLabel}
	if !bytes.Contains(text, []byte(markers[0])) {
		return nil
	}
	var starts, ends [4]int // of the markers of the conflict in hand
	first, next := 0, 0
	for at, n := 0, 0; at < len(text); n++ {
		start := at
		at = lines.Next(text, at)
		i := slices.Index(markers, string(bytes.TrimRight(text[start:at], "\r\n")))
		if i != 0 && i != next {
			continue
		}
		if starts[i], ends[i], next = start, at, (i+1)%len(markers); i == 0 {
			first = n
		} else if next == 0 {
			above := text[lines.Back(text, starts[0], 1):starts[0]]
			below := text[at:lines.Next(text, at)]
			found = append(found, Marked{first, plain(text[ends[1]:starts[2]]), plain(text[ends[2]:start]), plain(above), plain(below)})
		}
	}
	return found
}

// plain returns lines in a form in which whole ones can be looked for, whatever their ends.
func plain(text []byte) []byte {
	return slices.Concat(match.LF, match.Closed(match.WithEnding(text, match.LF), match.LF))
}

// Nearest returns the line of the conflict, nearest to a line, that was marked for a hunk,
// or -1. Such a conflict holds just what the hunk changes, or else a part of each side with
// a line of the hunk next to it. A hunk that quotes the markers is there to resolve it.
func Nearest(marked []Marked, p *match.Pattern, near int) int {
	if len(marked) == 0 {
		return -1
	}
	before, after := p.Changed()
	old, new := sides(p, 0, len(p.Lines), p.Blocks)
	before, after, old, new = plain(before), plain(after), plain(old), plain(new)
	quotes := func(line []byte) bool {
		return len(line) > 1 && (bytes.Contains(old, line) || bytes.Contains(new, line))
	}
	if quotes(plain([]byte(marker.Ours+" "+oursLabel))) || quotes(plain([]byte(marker.End+" "+theirsLabel))) {
		return -1
	}
	best, distance := -1, math.MaxInt
	for _, m := range marked {
		if d := max(m.Line-near, near-m.Line); d < distance && (bytes.Equal(before, m.base) && bytes.Equal(after, m.theirs) ||
			bytes.Contains(old, m.base) && bytes.Contains(new, m.theirs) && (quotes(m.above) || quotes(m.below) || bytes.Equal(old, m.base))) {
			best, distance = m.Line, d
		}
	}
	return best
}
