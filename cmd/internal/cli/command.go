// Package cli holds what the commands share: help, manual pages, shell
// completions, version, usage errors and exit codes.
package cli

import (
	"fmt"
	"io"
	"os"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

// The exit codes.
const (
	OK      = 0
	No      = 1 // differences, a patch that does not fit, a failed check
	Trouble = 2
)

// An Example is a command line and what it does.
type Example struct{ Line, Does string }

// A Command describes a command line. Help, the manual page and the shell
// completions are all made from it.
type Command struct {
	Name     string
	Summary  string // one line, in lower case and without a full stop
	Operands string // such as "OLD NEW"
	Examples []Example
	About    string // paragraphs, wrapped at 80 columns
	Exit     string // what the exit codes mean
	Flags    *Flags
	Groups   []Group // the everyday flags first; a flag that is in none comes last
}

// Parse parses args. If they only ask for help, the version, the manual page or
// completions, it prints that and reports done.
func (c *Command) Parse(args []string) (done bool, err error) {
	var generate string
	var help, showVersion bool
	c.Flags.String(&generate, "generate", "", "", "print `WHAT`: the man page, or completions for bash, zsh or fish").
		Words = []string{"man", "bash", "zsh", "fish"}
	c.Flags.Bool(&help, "help", "h", "show this help")
	c.Flags.Bool(&showVersion, "version", "", "show the version")
	if err := c.Flags.parse(args); err != nil {
		return false, err
	}
	var text string
	switch {
	case help:
		text = c.help()
	case showVersion:
		text = c.Name + " " + Version() + "\n"
	case c.Flags.Given("generate"):
		if text, err = c.generate(generate); err != nil {
			return false, err
		}
	default:
		return false, nil
	}
	_, err = io.WriteString(os.Stdout, text)
	return true, err
}

func (c *Command) generate(what string) (string, error) {
	switch what {
	case "man":
		return c.Man(), nil
	case "bash":
		return c.bash(), nil
	case "zsh":
		return c.zsh(), nil
	case "fish":
		return c.fish(), nil
	}
	return "", UsageError("--generate takes man, bash, zsh or fish, not " + printable.Quote(what))
}

// Say prints one line on stderr under the command's name. Control characters
// in it are escaped.
func (c *Command) Say(text string) {
	fmt.Fprintf(os.Stderr, "%s: %s\n", c.Name, printable.String(text))
}
