package main

import (
	"strconv"

	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/internal/names/glob"
	"github.com/mkpatch/mkpatch/patch"
)

// A config is what the command line asks for.
type config struct {
	display
	options     patch.Options
	labels      []string
	timestamps  bool
	findRenames bool
	noRenames   bool
	output      string
	colour      string
	verify      bool
	exitCode    bool
}

func newCommand(c *config) *cli.Command {
	flags := cli.NewFlags()
	lines := &c.options.Hunk
	flags.StringVarP(&c.output, "output", "o", "-", "write to `FILE`, whole or not at all")
	flags.BoolVar(&c.verify, "verify", false, "apply the patch in memory, both ways, before writing it")
	flags.BoolVar(&c.exitCode, "exit-code", false, "exit with 1 if there are differences")
	flags.FuncP("unified", "U", "give each change exactly `N` lines of context (default: 3, or more where the file repeats itself)", func(text string) error {
		n, err := strconv.Atoi(text)
		lines.Context = &n
		return err
	})
	flags.BoolVar(&c.options.FullIndex, "full-index", false, "always state the hashes of two files, as applypatch --strict needs")
	flags.BoolVarP(&lines.Minimal, "minimal", "d", false, "change as few lines as possible, however long that takes")
	flags.BoolVarP(&c.options.Text, "text", "a", false, "treat binary files as text")
	flags.StringArrayVarP(&c.labels, "label", "L", nil, "write `NAME` for OLD in the patch; a second -L names NEW")
	flags.BoolVar(&c.options.Modes, "modes", false, "write the true permission bits, such as 600, and not only git's 644 or 755")
	flags.BoolVar(&c.timestamps, "timestamps", false, "put the dates of two files after their names")
	flags.StringArrayVarP(&c.options.Exclude, "exclude", "x", nil,
		"leave out what matches `GLOB`: a base name, or the whole path if it has a slash")
	flags.BoolVarP(&c.findRenames, "find-renames", "M", false, "also find files that were moved and edited")
	flags.BoolVar(&c.noRenames, "no-renames", false, "write a moved file as deleted and created")
	flags.BoolVarP(&lines.IgnoreAllSpace, "ignore-all-space", "w", false, "ignore all white space")
	flags.BoolVarP(&lines.IgnoreSpaceChange, "ignore-space-change", "b", false, "ignore changes in the amount of white space")
	flags.BoolVar(&lines.StripTrailingCR, "strip-trailing-cr", false, "ignore a carriage return at the end of a line")
	c.define(flags)
	flags.StringVar(&c.colour, "color", "auto", "use colour `WHEN`: auto, always or never")
	flags.Lookup("color").NoOptDefVal = "always"
	cli.Suggest(flags, "color", "auto", "always", "never")
	for _, f := range [][2]string{{"unified-format", "u"}, {"recursive", "r"}, {"new-file", "N"}, {"show-c-function", "p"}} {
		flags.BoolP(f[0], f[1], false, "")
		flags.Lookup(f[0]).Hidden = true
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
	lines := c.options.Hunk
	switch {
	case lines.Context != nil && *lines.Context < 0:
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
