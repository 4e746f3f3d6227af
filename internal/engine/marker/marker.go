// Package marker writes the markers around a conflict.
package marker

// The markers, in their order. Each stands at the start of a line.
const (
	Ours   = "<<<<<<<"
	Base   = "|||||||"
	Theirs = "======="
	End    = ">>>>>>>"
)

// A Format says how conflicts are marked. The label of theirs follows End.
type Format struct {
	OursLabel, BaseLabel, TheirsLabel string
	ShowBase                          bool
}

// Conflict returns the sides between markers that end in eol. A side whose last line
// has no end gets that too.
func (f Format) Conflict(ours, base, theirs []byte, eol string) (text []byte) {
	add := func(marker, label string, body []byte) {
		if text = append(text, marker...); label != "" {
			text = append(append(text, ' '), label...)
		}
		if text = append(append(text, eol...), body...); text[len(text)-1] != '\n' {
			text = append(text, eol...)
		}
	}
	add(Ours, f.OursLabel, ours)
	if f.ShowBase {
		add(Base, f.BaseLabel, base)
	}
	add(Theirs, "", theirs)
	add(End, f.TheirsLabel, nil)
	return text
}
