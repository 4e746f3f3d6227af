// Package cli holds what the commands share: help, version, usage errors and
// exit codes.
package cli

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/mkpatch/mkpatch/internal/printable"
)

// The exit codes.
const (
	OK      = 0
	No      = 1 // differences, a patch that does not fit, a failed check
	Trouble = 2
)

// version is set by the linker in a release.
var version = "devel"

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
	Flags    *pflag.FlagSet
}

// NewFlags returns an empty set of flags that lists them in the order of their
// definition and prints nothing by itself.
func NewFlags() *pflag.FlagSet {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	return flags
}

// Parse parses args. If they only ask for help or the version, it prints that
// and reports done.
func (c *Command) Parse(args []string) (done bool, err error) {
	help := c.Flags.BoolP("help", "h", false, "show this help")
	showVersion := c.Flags.Bool("version", false, "show the version")
	if err := c.Flags.Parse(args); err != nil {
		return false, UsageError(err.Error())
	}
	switch {
	case *help:
		_, err = io.WriteString(os.Stdout, c.help())
	case *showVersion:
		_, err = fmt.Println(c.Name, version)
	default:
		return false, nil
	}
	return true, err
}

func (c *Command) help() string {
	var b strings.Builder
	b.WriteString("Examples:\n")
	for _, e := range c.Examples {
		fmt.Fprintf(&b, "  %s\n      %s\n", e.Line, e.Does)
	}
	fmt.Fprintf(&b, "\nUsage: %s [flags] %s\n\n%s\n\nFlags:\n%s\n%s\n",
		c.Name, c.Operands, c.About, c.Flags.FlagUsagesWrapped(80), c.Exit)
	return b.String()
}

// Say prints one line on stderr under the command's name. Control characters
// in it are escaped.
func (c *Command) Say(text string) {
	fmt.Fprintf(os.Stderr, "%s: %s\n", c.Name, printable.String(text))
}
