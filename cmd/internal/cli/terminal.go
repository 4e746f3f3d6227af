package cli

import (
	"io"
	"os"

	"golang.org/x/term"
)

// IsTerminal reports whether w is a terminal.
func IsTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// TakesEscapes reports whether w is a terminal that has colour and can erase.
func TakesEscapes(w io.Writer) bool { return os.Getenv("TERM") != "dumb" && IsTerminal(w) }

// WantsColour reports whether output to w is in colour if no flag says otherwise.
func WantsColour(w io.Writer) bool { return os.Getenv("NO_COLOR") == "" && TakesEscapes(w) }
