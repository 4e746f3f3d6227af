package page

import (
	"fmt"
	"io"
	"slices"

	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/patch"
)

// Sides are the two things that a page compares.
type Sides struct {
	Old, New string
	// Read returns the two texts of a file that both sides have.
	Read func(f *patch.File) (old, new []byte, err error)
}

// A Diff is a page with a list of files, and each file's sides next to each
// other.
type Diff struct {
	w        io.Writer
	sides    Sides
	options  render.Options
	foldRoom int

	// The list comes first on the page, so the files wait here.
	entries  []entry
	sections [][]byte
	total    render.Tally
}

// maxFolded is how many bytes of folded text a page holds. Without a limit, a
// page for two large trees would hold every changed file whole.
const maxFolded = 2 << 20

// An entry is what the list says of a file.
type entry struct {
	render.Tally
	ID            int
	Title, Status string
	Notes         []string
}

// NewDiff returns a page that is written to w when it is closed.
func NewDiff(w io.Writer, sides Sides, o render.Options) *Diff {
	return &Diff{w: w, sides: sides, options: o, foldRoom: maxFolded}
}

// Add adds f to the page.
func (d *Diff) Add(f *patch.File) error {
	e := entry{
		Tally: render.Count(f), ID: len(d.entries) + 1,
		Title: printable.String(render.Title(f)), Status: render.Status(f), Notes: notes(f),
	}
	l := layout{options: d.options, foldRoom: &d.foldRoom}
	if len(f.Hunks) > 0 && f.Op != patch.Create && f.Op != patch.Delete {
		var err error
		if l.old.rest, l.new.rest, err = d.sides.Read(f); err != nil {
			return err
		}
	}
	var section markup
	section.file(e, l.groups(f.Hunks))
	d.entries, d.sections = append(d.entries, e), append(d.sections, section.html.Bytes())
	d.total.Add(e.Tally)
	return nil
}

// notes returns what has changed in f beside its lines.
func notes(f *patch.File) []string {
	var notes []string
	switch oldMode, newMode := f.Modes(); {
	case f.OldMode == patch.Symlink || f.NewMode == patch.Symlink:
		notes = append(notes, "symbolic link")
	case oldMode != 0 && newMode != 0 && oldMode != newMode:
		notes = append(notes, fmt.Sprintf("mode %o -> %o", oldMode, newMode))
	case f.Op == patch.Create && f.NewMode == patch.Executable:
		notes = append(notes, "executable")
	}
	if f.Binary != nil {
		notes = append(notes, "binary "+render.Sizes(f.Binary))
	}
	return notes
}

// Close writes the page.
func (d *Diff) Close() error {
	totals := "No differences"
	if len(d.entries) > 0 {
		totals = render.Totals(len(d.entries), d.total)
	}
	var top markup
	top.list(printable.String(d.sides.Old), printable.String(d.sides.New), totals, d.entries)
	top.raw("<main>\n")
	for _, part := range slices.Concat([][]byte{top.html.Bytes()}, d.sections, [][]byte{[]byte("</main>\n" + pageEnd)}) {
		if _, err := d.w.Write(part); err != nil {
			return err
		}
	}
	return nil
}
