// Package gnu is applypatch under the name patch: the command line, messages,
// rejects and backups of GNU patch over our own parser and transaction.
// docs/gnu.md lists where the two differ.
package gnu

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/tune"
	"github.com/mkpatch/mkpatch/internal/names/printable"
)

// program is the name that messages start with.
var program = "patch"

// Main runs under the given name, as it was typed, and returns the exit code. It
// changes the working directory if args ask for that.
func Main(name string, args []string) int {
	program = name
	code, err := run(args)
	if err != nil {
		fail(err)
		return cli.Trouble
	}
	return code
}

func run(args []string) (int, error) {
	// This is no option, so that --ge stays short for --get.
	if strings.Join(args, "=") == "--generate=man" {
		_, err := fmt.Print(manual().Man())
		return cli.OK, err
	}
	c, err := configure(args)
	if err != nil {
		return 0, err
	}
	switch c.show {
	case "help":
		_, err = fmt.Print(help())
		return cli.OK, err
	case "version":
		// Build systems look for the first three words.
		_, err = fmt.Printf("GNU patch 2.7.6 work-alike (applypatch %s)\n", cli.Version())
		return cli.OK, err
	}
	for _, dir := range c.dirs {
		if err := os.Chdir(dir); err != nil {
			return 0, c.cannot("change to directory", dir, err)
		}
	}
	s := newSession(c)
	in, err := s.read()
	if err != nil {
		return 0, err
	}
	tune.ForPatches()
	ctx, stop := cli.Interruptible()
	defer stop()
	return s.run(ctx, in)
}

// fail reports the error that ends a run.
func fail(err error) {
	if _, ok := errors.AsType[cli.UsageError](err); !ok {
		warn("**** " + err.Error())
		return
	}
	warn(err.Error())
	warn("Try '" + program + " --help' for more information.")
}

func warn(text string) {
	fmt.Fprintf(os.Stderr, "%s: %s\n", printable.String(program), printable.String(text))
}

// cannot words a failed system call as GNU patch does.
func (c *config) cannot(do, name string, err error) error {
	return fmt.Errorf("Can't %s %s : %s", do, c.quoting.quote(name), reason(err)) //nolint:staticcheck // The capital is GNU patch's.
}

// reason returns the cause of err as the C library spells it.
func reason(err error) string {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	text := err.Error()
	return strings.ToUpper(text[:1]) + text[1:]
}
