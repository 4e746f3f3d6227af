// Package merge is how a patch is merged into a file, by hunk.Merge: a whole file
// where its base is known, and else one hunk into the lines where it belongs.
package merge

import (
	"bytes"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// Markers returns how applypatch marks a conflict. Every release has used these
// labels, and knows by them what an earlier run has left.
func Markers() *hunk.MergeOptions {
	return &hunk.MergeOptions{Style: hunk.Diff3Style, OursLabel: "in the file", BaseLabel: "before the patch", TheirsLabel: "after the patch"}
}

// Unresolved returns the lines, counted from 0, on which a conflict with those
// markers starts.
func Unresolved(text []byte) (starts []int) {
	marker := []byte("<<<<<<< " + Markers().OursLabel)
	for at, line := 0, 0; ; {
		i := bytes.Index(text[at:], marker)
		if i < 0 {
			return starts
		}
		start, end := lines.Prev(text, at+i+1), lines.Next(text, at+i)
		line += lines.Count(text[at:start])
		if bytes.Equal(bytes.TrimRight(text[start:end], "\r\n"), marker) {
			starts = append(starts, line)
		}
		at, line = end, line+1
	}
}
