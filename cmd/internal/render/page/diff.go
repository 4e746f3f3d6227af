package page

import (
	"bufio"
	"bytes"
	"fmt"
	"html/template"
	"io"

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
	w         io.Writer
	sides     Sides
	options   render.Options
	templates *template.Template
	foldRoom  int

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
	return &Diff{w: w, sides: sides, options: o, templates: parse("diff.tmpl", "diff.css"), foldRoom: maxFolded}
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
	var section bytes.Buffer
	err := d.templates.ExecuteTemplate(&section, "file", struct {
		Entry  entry
		Groups []group
	}{e, l.groups(f.Hunks)})
	d.entries, d.sections = append(d.entries, e), append(d.sections, section.Bytes())
	d.total.Add(e.Tally)
	return err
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
	out := bufio.NewWriter(d.w)
	err := d.templates.ExecuteTemplate(out, "top", struct {
		Old, New, Totals string
		Entries          []entry
	}{printable.String(d.sides.Old), printable.String(d.sides.New), render.Totals(len(d.entries), d.total), d.entries})
	if err != nil {
		return err
	}
	for _, section := range d.sections {
		if _, err := out.Write(section); err != nil {
			return err
		}
	}
	if err := d.templates.ExecuteTemplate(out, "bottom", nil); err != nil {
		return err
	}
	return out.Flush()
}
