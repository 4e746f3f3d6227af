// Package merge puts a hunk that does not fit into a text, by hunk.Merge, and knows
// the conflicts that earlier runs have left. Both front ends use it.
package merge

import (
	"bytes"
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
	Line         int // of its first marker, counted from 0
	Base, Theirs []byte
	// Above and Below are the lines next to it, if any.
	Above, Below []byte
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
			found = append(found, Marked{first, text[ends[1]:starts[2]], text[ends[2]:start], above, text[at:lines.Next(text, at)]})
		}
	}
	return found
}

// IsOf reports whether the conflict was marked for a hunk. Either it holds just what
// the hunk changes, or it holds a part of each side and has a line of the hunk next to
// it. A hunk that quotes the markers is there to resolve it.
func (m Marked) IsOf(p *match.Pattern) bool {
	plain := func(text []byte) []byte { return match.Closed(match.WithEnding(text, match.LF), match.LF) }
	holds := func(text, part []byte) bool {
		return bytes.Contains(match.Join(match.LF, plain(text)), match.Join(match.LF, plain(part)))
	}
	before, after := p.Changed()
	if bytes.Equal(plain(before), plain(m.Base)) && bytes.Equal(plain(after), plain(m.Theirs)) {
		return true
	}
	old, new := sides(p, 0, len(p.Lines), p.Blocks)
	quotes := func(line []byte) bool { return len(line) > 0 && (holds(old, line) || holds(new, line)) }
	whole := bytes.Equal(plain(old), plain(m.Base))
	return holds(old, m.Base) && holds(new, m.Theirs) && (quotes(m.Above) || quotes(m.Below) || whole) &&
		!quotes([]byte(marker.Ours+" "+oursLabel)) && !quotes([]byte(marker.End+" "+theirsLabel))
}
