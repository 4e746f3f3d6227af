package render

import (
	"bytes"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// ignores reports whether o ignores the change s, which stands between the
// texts before and after.
func (o Options) ignores(s Segment, before, after string) bool {
	if !o.ignoresSpace() && !o.Lines.StripTrailingCR {
		return false
	}
	// One byte on each side tells whether a run of blanks only changes its
	// length, or ends the line.
	before, after = before[max(len(before)-1, 0):], after[:min(len(after), 1)]
	return o.normal(before+s.Old+after) == o.normal(before+s.New+after)
}

func (o Options) ignoresSpace() bool { return o.Lines.IgnoreAllSpace || o.Lines.IgnoreSpaceChange }

// normal returns text without the differences that o ignores.
func (o Options) normal(text string) string {
	s := lines.Spacing{IgnoreAll: o.Lines.IgnoreAllSpace, IgnoreChange: o.Lines.IgnoreSpaceChange, StripCR: o.Lines.StripTrailingCR}
	if s == (lines.Spacing{}) {
		return text
	}
	out := make([]byte, 0, len(text))
	for line := range bytes.Lines([]byte(text)) {
		out = s.Append(out, line)
	}
	return string(out)
}
