package gnu

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mkpatch/mkpatch/patch"
)

// An option is one of GNU patch's.
type option struct {
	short, long string
	value       string // what its value is called, in brackets if it is optional
	help        string
	set         setter
}

type setter func(c *config, value string) error

func (o option) needsValue() bool { return o.value != "" && o.value[0] != '[' }

// options is in the order in which GNU patch lists the meanings of an
// ambiguous abbreviation.
var options = []option{
	{"b", "backup", "", "keep the original of each file", flag(func(c *config) { c.backup.always = true })},
	{"B", "prefix", "PREFIX", "put PREFIX before the path of a backup", affix("prefix", func(c *config) *string { return &c.backup.prefix })},
	{"c", "context", "", "read context diffs only", only(patch.Context)},
	{"d", "directory", "DIR", "change to DIR first", text(func(c *config, v string) { c.dirs = append(c.dirs, v) })},
	{"D", "ifdef", "NAME", "keep both versions, under #ifdef NAME", text(func(c *config, v string) { c.ifdef = v })},
	{"e", "ed", "", "refused: ed scripts are never run", func(*config, string) error { return errEd }},
	{"E", "remove-empty-files", "", "remove files that end up empty", flag(func(c *config) { c.removeEmpty = true })},
	{"f", "force", "", "never take a patch for reversed; ignore Prereq:", flag(func(c *config) { c.force = true })},
	{"F", "fuzz", "LINES", "ignore up to LINES lines of context (default 2)", count("fuzz factor", func(c *config) *int { return &c.fuzz })},
	{"g", "get", "NUM", "only 0: nothing is checked out of RCS or SCCS", setGet},
	{"i", "input", "PATCHFILE", "read the patch from PATCHFILE, not from stdin", text(func(c *config, v string) { c.input = v })},
	{"l", "ignore-whitespace", "", "let any run of blanks match any other", flag(func(c *config) { c.looseBlanks = true })},
	{"m", "merge", "[STYLE]", "write conflicts, not rejects; merge or diff3", setMerge},
	{"n", "normal", "", "read normal diffs only", only(patch.Normal)},
	{"N", "forward", "", "skip patches that seem reversed or applied", flag(func(c *config) { c.forward = true })},
	{"o", "output", "FILE", "write the results to FILE; - is stdout", text(func(c *config, v string) { c.output = &v })},
	{"p", "strip", "NUM", "strip NUM components (default: all directories)", count("strip count", func(c *config) *int { return &c.strip })},
	{"r", "reject-file", "FILE", "write all rejects to FILE; - discards them", text(func(c *config, v string) { c.rejectFile = v })},
	{"R", "reverse", "", "undo the patch", flag(func(c *config) { c.reverse = true })},
	{"s", "quiet", "", "report only what goes wrong", flag(func(c *config) { c.verbosity = quiet })},
	{"", "silent", "", "the same as --quiet", flag(func(c *config) { c.verbosity = quiet })},
	{"t", "batch", "", "reverse patches that seem reversed", flag(func(c *config) { c.batch = true })},
	{"T", "set-time", "", "set times from the headers, in local time", flag(func(c *config) { c.zone = time.Local })},
	{"u", "unified", "", "read unified diffs only", only(patch.Unified)},
	{"v", "version", "", "show the version", flag(func(c *config) { c.show = "version" })},
	{"V", "version-control", "METHOD", "name backups: simple, numbered or existing", text(func(c *config, v string) { c.backup.method, c.backup.methodFrom = v, "--version-control or -V option" })},
	{"x", "debug", "NUM", "ignored", func(_ *config, v string) error { _, err := number("debugging option", v); return err }},
	{"Y", "basename-prefix", "PREFIX", "put PREFIX before the base name of a backup", affix("basename prefix", func(c *config) *string { return &c.backup.basePrefix })},
	{"z", "suffix", "SUFFIX", "end the name of a backup with SUFFIX", affix("suffix", func(c *config) *string { return &c.backup.suffix })},
	{"Z", "set-utc", "", "set times from the headers, in UTC", flag(func(c *config) { c.zone = time.UTC })},
	{"", "dry-run", "", "report, and change nothing", flag(func(c *config) { c.dryRun = true })},
	{"", "verbose", "", "report every step", flag(func(c *config) { c.verbosity = verbose })},
	{"", "binary", "", "keep the CRs of a patch with CRLF line ends", flag(func(c *config) { c.keepCR = true })},
	{"", "help", "", "show this help", flag(func(c *config) { c.show = "help" })},
	{"", "backup-if-mismatch", "", "back up files that fit inexactly (default)", flag(func(c *config) { c.backup.ifMismatch = true })},
	{"", "no-backup-if-mismatch", "", "back up only with -b", flag(func(c *config) { c.backup.ifMismatch = false })},
	{"", "posix", "", "choose names and keep empty files as POSIX does", flag(func(c *config) { c.posix = true })},
	{"", "quoting-style", "STYLE", "literal, shell (default), shell-always, c, escape", setQuoting},
	{"", "reject-format", "FORMAT", "write rejects as context or unified diffs", setRejectFormat},
	{"", "read-only", "BEHAVIOR", "on a read-only file: ignore, warn (default), fail", setReadOnly},
	{"", "follow-symlinks", "", "read through a link, and replace it by a file", flag(func(c *config) { c.followLinks = true })},
}

var errEd = errors.New("ed scripts are not supported; make the patch with diff -u")

func flag(set func(*config)) setter {
	return text(func(c *config, _ string) { set(c) })
}

func text(set func(*config, string)) setter {
	return func(c *config, value string) error {
		set(c, value)
		return nil
	}
}

func only(format patch.Format) setter {
	return flag(func(c *config) { c.format = &format })
}

func affix(what string, field func(*config) *string) setter {
	return func(c *config, value string) error {
		if value == "" {
			return fmt.Errorf("backup %s is empty", what)
		}
		*field(c) = value
		return nil
	}
}

func count(what string, field func(*config) *int) setter {
	return func(c *config, value string) error {
		n, err := number(what, value)
		if err == nil && n < 0 {
			return fmt.Errorf("%s %s is negative", what, value)
		}
		*field(c) = n
		return err
	}
}

func setGet(c *config, value string) (err error) {
	c.get, err = number("get option value", value)
	return err
}

func setMerge(c *config, value string) error {
	c.merge, c.diff3 = true, value == "diff3"
	if value == "" {
		return nil
	}
	return oneOf(value, "--merge", "merge", "diff3")
}

func setQuoting(c *config, value string) (err error) {
	c.quoting, err = parseQuoting(value)
	return err
}

func setRejectFormat(c *config, value string) error {
	c.rejectFormat = value
	return oneOf(value, "--reject-format", "context", "unified")
}

func setReadOnly(c *config, value string) error {
	c.readOnly = value
	return oneOf(value, "--read-only", "ignore", "warn", "fail")
}

func oneOf(value, option string, words ...string) error {
	if slices.Contains(words, value) {
		return nil
	}
	return usagef("invalid argument '%s' for '%s'; use %s", value, option, strings.Join(words, " or "))
}
