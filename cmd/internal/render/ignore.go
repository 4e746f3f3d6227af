package render

import "strings"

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

// spaces is the white space of diff -w.
const spaces = " \t\n\v\f\r"

func (o Options) ignoresSpace() bool { return o.Lines.IgnoreAllSpace || o.Lines.IgnoreSpaceChange }

// normal returns text without the differences that o ignores.
func (o Options) normal(text string) string {
	if !o.ignoresSpace() {
		if o.Lines.StripTrailingCR {
			return strings.ReplaceAll(text, "\r\n", "\n")
		}
		return text
	}
	var b strings.Builder
	gap := false
	for _, c := range []byte(text) {
		if c != '\n' && strings.IndexByte(spaces, c) >= 0 {
			gap = !o.Lines.IgnoreAllSpace
			continue
		}
		if gap && c != '\n' {
			b.WriteByte(' ')
		}
		b.WriteByte(c)
		gap = false
	}
	return b.String()
}
