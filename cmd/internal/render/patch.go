package render

import (
	"io"
	"strings"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch"
)

// A PatchView writes a patch in colour, with the changed words of changed lines
// highlighted. Without its colour, and unless it is for a terminal, the output
// is the plain patch.
type PatchView struct{ pen }

// NewPatch returns a view that writes to w.
func NewPatch(w io.Writer, o Options) *PatchView { return &PatchView{newPen(w, o)} }

// Add writes f.
func (v *PatchView) Add(f *patch.File) error {
	return v.file(f, func(h hunk.Hunk) {
		for _, b := range Blocks(h) {
			if !b.Changed {
				for line := range strings.Lines(b.Old) {
					v.hunkLine(" ", plain, plain, []Piece{{Text: line}})
				}
				continue
			}
			deleted, inserted := v.Highlight(b.Old, b.New)
			for _, line := range deleted {
				v.hunkLine("-", red, reverseRed, line.Pieces)
			}
			for _, line := range inserted {
				v.hunkLine("+", green, reverseGreen, line.Pieces)
			}
		}
	})
}

// Close does nothing, since each file is written as it comes.
func (v *PatchView) Close() error { return nil }

// Escaped reports whether some content was not written as it is.
func (v *PatchView) Escaped() bool { return v.escaped }

func (v *PatchView) hunkLine(marker string, usual, marked style, pieces []Piece) {
	if !pieces[0].Marked {
		// One run of colour keeps the marker and the text together for grep.
		pieces[0].Text, marker = marker+pieces[0].Text, ""
	}
	v.text(usual, marker)
	for _, p := range pieces {
		if p.Marked {
			v.line(marked, p.Text)
		} else {
			v.line(usual, p.Text)
		}
	}
	if !strings.HasSuffix(pieces[len(pieces)-1].Text, "\n") {
		v.raw("\n\\ No newline at end of file\n")
	}
}

// file writes the headers of f and of its hunks as package patch spells them,
// and leaves the lines of each hunk to body.
func (p *pen) file(f *patch.File, body func(hunk.Hunk)) error {
	var text strings.Builder
	if _, err := f.WriteTo(&text); err != nil {
		return err
	}
	hunks, header := f.Hunks, bold
	for line := range strings.Lines(text.String()) {
		if strings.HasPrefix(line, "@@ -") {
			ranges := strings.Index(line, " @@") + len(" @@")
			p.text(cyan, line[:ranges])
			p.line(plain, line[ranges:])
			body(hunks[0])
			hunks = hunks[1:]
		} else if len(hunks) == len(f.Hunks) {
			if line == "GIT binary patch\n" {
				header = plain
			}
			p.line(header, line)
		}
	}
	return p.out.Flush()
}
