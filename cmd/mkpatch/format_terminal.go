package main

import (
	"io"
	"os"

	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/render"
)

// renderOptions returns the options for output that goes to out.
func (j *job) renderOptions(out io.Writer) render.Options {
	return render.Options{
		By:       render.Unit(j.by),
		Colour:   j.colour == "always" || j.colour == "auto" && cli.WantsColour(out),
		Terminal: cli.IsTerminal(out),
		Lines:    j.options.Hunk,
	}
}

// startProgress shows how far the work on trees has got, if standard error is
// a terminal, until stop is called. Output has to go through w.
func (j *job) startProgress(out io.Writer) (w io.Writer, stop func()) {
	if !j.trees() || !cli.TakesEscapes(os.Stderr) {
		return out, func() {}
	}
	p := render.NewProgress(os.Stderr)
	j.options.Progress = p.Show
	if cli.IsTerminal(out) {
		out = p.GiveWayTo(out)
	}
	return out, p.Stop
}
