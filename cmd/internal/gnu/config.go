package gnu

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/mkpatch/mkpatch/patch"
)

type verbosity int

const (
	quiet verbosity = iota - 1
	normal
	verbose
)

// baseName is the strip level without -p: all directories go.
const baseName = -1

// A config is what the command line and the environment ask for.
type config struct {
	show string // "help" or "version", in place of any work

	dirs     []string
	origFile string
	input    string
	format   *patch.Format // the only one to be read, if any
	keepCR   bool
	strip    int
	get      int

	fuzz                           int
	looseBlanks                    bool
	reverse, forward, batch, force bool
	merge, diff3                   bool
	ifdef                          string
	posix                          bool
	readOnly                       string
	followLinks                    bool

	dryRun       bool
	output       *string
	rejectFile   string
	rejectFormat string
	removeEmpty  bool
	zone         *time.Location // of header dates; nil unless times are to be set
	backup       backupRule

	verbosity verbosity
	quoting   quoting
}

// configure reads the environment and then args.
func configure(args []string) (*config, error) {
	c := &config{input: "-", strip: baseName, fuzz: 2, readOnly: "warn", quoting: shell}
	if err := c.readEnvironment(); err != nil {
		return nil, err
	}
	if isOldBackupForm(args) {
		c.backup.oldForm = true
		at := len(args) - 3
		args = append(append(args[:at:at], "-z"), args[at:]...)
	}
	line := commandLine{config: c, rest: args}
	operands, err := line.parse(c.posix)
	switch {
	case err != nil || c.show != "":
		return c, err
	case len(operands) > 2:
		return nil, usagef("%s: extra operand", c.quoting.quote(operands[2]))
	case c.get != 0:
		return nil, errors.New("checking files out of RCS, SCCS, ClearCase or Perforce is not supported; check them out first and use -g 0")
	}
	if len(operands) > 0 {
		c.origFile = operands[0]
	}
	if len(operands) > 1 {
		c.input = operands[1]
	}
	return c, c.backup.setDefaults()
}

func (c *config) readEnvironment() (err error) {
	_, c.posix = os.LookupEnv("POSIXLY_CORRECT")
	c.backup.ifMismatch = !c.posix // --posix does not change this, whatever the manual says
	if style, err := parseQuoting(os.Getenv("QUOTING_STYLE")); err == nil {
		c.quoting = style
	}
	for _, name := range []string{"VERSION_CONTROL", "PATCH_VERSION_CONTROL"} {
		if method, ok := os.LookupEnv(name); ok {
			c.backup.method, c.backup.methodFrom = method, "$"+name
		}
	}
	if value := os.Getenv("PATCH_GET"); value != "" {
		c.get, err = number("PATCH_GET value", value)
	}
	return err
}

// isOldBackupForm reports whether args end in "-b SUFFIX ORIGFILE PATCHFILE",
// which is how CVS calls patch.
func isOldBackupForm(args []string) bool {
	at := len(args) - 4
	if at < 0 || args[at] != "-b" {
		return false
	}
	for _, arg := range args[at+1:] {
		if len(arg) > 1 && strings.HasPrefix(arg, "-") {
			return false
		}
	}
	return true
}

// number parses a decimal number. One that is too large stands for the largest.
func number(what, value string) (int, error) {
	n, err := strconv.ParseInt(value, 10, 32)
	if errors.Is(err, strconv.ErrSyntax) {
		return 0, fmt.Errorf("%s %s is not a number", what, shell.quote(value))
	}
	return int(n), nil
}
