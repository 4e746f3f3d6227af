package render

import (
	"io"
	"strings"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch"
)

// An InlineView writes the headers of a patch, and under them running text with
// the changes marked, as in "Hello [-world-]{+universe+}".
type InlineView struct {
	pen
	midLine bool // the last line written has not ended
}

// NewInline returns a view that writes to w.
func NewInline(w io.Writer, o Options) *InlineView { return &InlineView{pen: newPen(w, o)} }

// Add writes f.
func (v *InlineView) Add(f *patch.File) error {
	if f.Binary != nil {
		announced := *f
		announced.Binary = &patch.Binary{}
		f = &announced
	}
	return v.file(f, func(h hunk.Hunk) { v.write(v.segments(h)) })
}

// Close does nothing, since each file is written as it comes.
func (v *InlineView) Close() error { return nil }

// InlineText writes the text of h alone, with no headers.
func InlineText(w io.Writer, h hunk.Hunk, o Options) error {
	v := NewInline(w, o)
	v.write(o.segments(h))
	return v.out.Flush()
}

func (v *InlineView) write(segments []Segment) {
	for _, s := range segments {
		if s.Changed {
			fromStart := !v.midLine
			v.mark(red, "[-", s.Old, "-]", fromStart)
			v.mark(green, "{+", s.New, "+}", fromStart)
			continue
		}
		for line := range strings.Lines(s.Old) {
			v.line(plain, line)
			v.midLine = !strings.HasSuffix(line, "\n")
		}
	}
	if v.midLine {
		v.raw("\n")
		v.midLine = false
	}
}

// mark writes text between brackets, which close at the end of each line. A
// line end that is not simply that of a marked line gets a sign, or joining two
// lines would not show.
func (v *InlineView) mark(s style, open, text, shut string, fromStart bool) {
	for line := range strings.Lines(text) {
		body, end := CutLineEnd(line)
		if end != "" && (!fromStart || body == "") {
			body += "↵"
		}
		v.text(s, open+body+shut)
		v.raw(end)
		fromStart, v.midLine = true, end == ""
	}
}
