package main

import (
	"io"
	"os"

	"golang.org/x/term"

	"github.com/mkpatch/mkpatch/internal/render"
)

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// takesEscapes reports whether w is a terminal that has colour and can erase.
func takesEscapes(w io.Writer) bool { return os.Getenv("TERM") != "dumb" && isTerminal(w) }

// renderOptions returns the options for output that goes to out.
func (j *job) renderOptions(out io.Writer) render.Options {
	return render.Options{
		By:       render.Unit(j.by),
		Colour:   j.colour == "always" || j.colour == "auto" && os.Getenv("NO_COLOR") == "" && takesEscapes(out),
		Terminal: isTerminal(out),
		Lines:    j.options.Hunk,
	}
}

// startProgress shows how far the work on trees has got, if standard error is
// a terminal, until stop is called. Output has to go through w.
func (j *job) startProgress(out io.Writer) (w io.Writer, stop func()) {
	if !j.trees() || !takesEscapes(os.Stderr) {
		return out, func() {}
	}
	p := render.NewProgress(os.Stderr)
	j.options.Progress = p.Show
	if isTerminal(out) {
		out = p.GiveWayTo(out)
	}
	return out, p.Stop
}
