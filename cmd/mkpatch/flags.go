package main

import (
	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/internal/names/glob"
	"github.com/mkpatch/mkpatch/patch"
)

// A config is what the command line asks for.
type config struct {
	display
	options     patch.Options
	labels      []string
	context     int
	timestamps  bool
	findRenames bool
	noRenames   bool
	output      string
	colour      string
	verify      bool
	exitCode    bool
}

func newCommand(c *config) *cli.Command {
	flags := new(cli.Flags)
	lines := &c.options.Hunk
	flags.String(&c.output, "output", "o", "-", "write to `FILE`, whole or not at all")
	flags.Bool(&c.verify, "verify", "", "apply the patch in memory, both ways, before writing it")
	flags.Bool(&c.exitCode, "exit-code", "", "exit with 1 if there are differences")
	flags.Int(&c.context, "unified", "U", 0, "give each change exactly `N` lines of context (default: 3, or more where the file repeats itself)")
	flags.Bool(&c.options.FullIndex, "full-index", "", "always state the hashes of two files, as applypatch --strict needs")
	flags.Bool(&lines.Minimal, "minimal", "d", "change as few lines as possible, however long that takes")
	flags.Bool(&c.options.Text, "text", "a", "treat binary files as text")
	flags.Strings(&c.labels, "label", "L", "write `NAME` for OLD in the patch; a second -L names NEW")
	flags.Bool(&c.options.Modes, "modes", "", "write the true permission bits, such as 600, and not only git's 644 or 755")
	flags.Bool(&c.timestamps, "timestamps", "", "put the dates of two files after their names")
	flags.Strings(&c.options.Exclude, "exclude", "x",
		"leave out what matches `GLOB`: a base name, or the whole path if it has a slash")
	flags.Bool(&c.findRenames, "find-renames", "M", "also find files that were moved and edited")
	flags.Bool(&c.noRenames, "no-renames", "", "write a moved file as deleted and created")
	flags.Bool(&lines.IgnoreAllSpace, "ignore-all-space", "w", "ignore all white space")
	flags.Bool(&lines.IgnoreSpaceChange, "ignore-space-change", "b", "ignore changes in the amount of white space")
	flags.Bool(&lines.StripTrailingCR, "strip-trailing-cr", "", "ignore a carriage return at the end of a line")
	c.define(flags)
	colour := flags.String(&c.colour, "color", "", "auto", "use colour `WHEN`: auto, always or never")
	colour.Bare, colour.Words = "always", []string{"auto", "always", "never"}
	for _, f := range [][2]string{{"unified-format", "u"}, {"recursive", "r"}, {"new-file", "N"}, {"show-c-function", "p"}} {
		flags.Bool(new(bool), f[0], f[1], "").Hidden = true
	}
	return &cli.Command{
		Name:     "mkpatch",
		Summary:  "make a patch from two files or two directories",
		Operands: "OLD NEW",
		Examples: []cli.Example{
			{Line: "mkpatch site.conf site.conf.new > site.patch", Does: "a unified diff of two files"},
			{Line: "mkpatch --verify -o update.patch v1 v2", Does: "a patch from one tree to another, tried before it is written"},
			{Line: "mkpatch -M -x '*.o' -x build v1 v2", Does: "find files that were moved and edited, and leave some out"},
			{Line: "mkpatch --format html -o review.html v1 v2", Does: "a page with old and new side by side"},
			{Line: "mkpatch --format distance --strings kitten sitting", Does: "how far apart two strings are"},
			{Line: "generate | mkpatch --exit-code expected.txt -", Does: "fail if a program's output has changed"},
		},
		About: `Writes the patch that turns OLD into NEW, byte for byte. They are two files, two
directories, or a file and the directory that holds a file of the same name. A
file may be a pipe, - for standard input, or /dev/null if it does not exist.

Two files give a unified diff. Two directories give git's format, which also
carries renames, binary files, symbolic links and the executable bit. What it
cannot carry gets a warning. The flags -u, -r, -N and -p of diff are accepted
and change nothing.`,
		Exit: `Exit status is 0 when the patch is written, 1 for differences under --exit-code,
and 2 for trouble.`,
		Flags: flags,
		Groups: []cli.Group{
			{Title: "Everyday flags", Flags: "output verify exclude unified exit-code"},
			{Title: "Moved files", Flags: "find-renames no-renames"},
			{Title: "Comparing", Flags: "minimal text ignore-all-space ignore-space-change strip-trailing-cr"},
			{Title: "Headers", Flags: "label timestamps modes full-index"},
			{Title: "Viewing", Flags: "stat word-diff format by strings color"},
		},
	}
}

// checkFlags refuses flags that make no sense, and completes the options.
func (c *config) checkFlags() error {
	if _, err := glob.Compile(c.options.Exclude); err != nil {
		return cli.UsageError("--exclude " + err.Error())
	}
	lines := &c.options.Hunk
	if c.flags.Given("unified") {
		lines.Context = &c.context
	}
	switch {
	case c.context < 0:
		return cli.UsageError("-U needs a number of lines that is 0 or more")
	case len(c.labels) > 2:
		return cli.UsageError("--label can be given twice at most, for OLD and for NEW")
	case c.output == "":
		return cli.UsageError("-o needs the name of a file")
	case c.colour != "auto" && c.colour != "always" && c.colour != "never":
		return cli.UsageError("--color is auto, always or never, not " + c.colour)
	case c.verify && (lines.IgnoreAllSpace || lines.IgnoreSpaceChange || lines.StripTrailingCR):
		return cli.UsageError("a patch that ignores white space does not reproduce NEW, so --verify cannot check it")
	case c.findRenames && c.noRenames:
		return cli.UsageError("-M and --no-renames contradict each other")
	case c.findRenames:
		c.options.Renames = patch.SimilarRenames
	case c.noRenames:
		c.options.Renames = patch.NoRenames
	}
	return c.chooseFormat(c.colour)
}
