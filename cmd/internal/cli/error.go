package cli

import (
	"errors"
	"fmt"
	"os"
)

// A UsageError is a command line that makes no sense.
type UsageError string

func (e UsageError) Error() string { return string(e) }

// Usagef returns a UsageError with a formatted text.
func Usagef(format string, args ...any) error { return UsageError(fmt.Sprintf(format, args...)) }

// Fail reports err on stderr and returns Trouble.
func (c *Command) Fail(err error) int {
	c.Say(err.Error())
	if _, ok := errors.AsType[UsageError](err); ok {
		fmt.Fprintf(os.Stderr, "Try '%s --help'.\n", c.Name)
	}
	return Trouble
}
