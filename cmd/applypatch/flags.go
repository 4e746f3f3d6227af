package main

import (
	"path/filepath"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/patchfile"
	"github.com/mkpatch/mkpatch/patch"
)

// config is what the command line asks for.
type config struct {
	opts  apply.Options
	parse patch.ParseOptions

	undo                   string
	base                   string
	refresh                bool
	dir, output            string
	strip, fuzz, maxOffset int
	reject, merge          bool
	recover, stat          bool
	quiet, json, gnu       bool

	warnings []string // from reading the operands
}

func newCommand(c *config) *cli.Command {
	f := new(cli.Flags)
	f.String(&c.dir, "directory", "d", ".", "change the tree below `DIR`")
	f.Int(&c.strip, "strip", "p", 0, "take `N` leading components off each name (default: from the names and the tree)")
	f.String(&c.opts.Target, "target", "", "", "apply a patch of one file to `FILE`, whatever it names")
	f.String(&c.output, "output", "o", "", "write the one patched file to `FILE` (- is stdout), and change no other")
	f.Bool(&c.opts.Reverse, "reverse", "R", "apply the opposite of the patches, the last one first")
	f.Strings(&c.opts.Include, "include", "", "apply only to files that match `GLOB`")
	f.Strings(&c.opts.Exclude, "exclude", "x", "skip files that match `GLOB`")
	f.Bool(&c.opts.DryRun, "check", "", "say whether the patches fit, and write nothing")
	f.Bool(&c.opts.DryRun, "dry-run", "", "the same as --check")
	f.Bool(&c.stat, "stat", "", "show what the patches change, and do not apply them")

	f.Int(&c.fuzz, "fuzz", "F", 2, "let `N` outer context lines at each end of a hunk differ")
	f.Int(&c.maxOffset, "max-offset", "", 0, "let a hunk move by at most `N` lines (default: any)")
	f.Bool(&c.opts.Exact, "exact", "", "allow no offset, no fuzz and no other line ends")
	f.Bool(&c.opts.Strict, "strict", "", "change only files that have the patch's hash, and refuse at any warning")
	f.Bool(&c.opts.Nearest, "nearest", "", "take the nearest of equally good places")
	f.Bool(&c.opts.IgnoreSpaceChange, "ignore-whitespace", "l", "let any run of blanks match any other")
	f.Bool(&c.parse.Recount, "recount", "", "trust the lines of a hunk, and not the counts in its header")

	f.String(&c.base, "base", "", "", "merge three ways: `DIR` is the tree that the patches were made from (a file, with --target)")
	f.Bool(&c.refresh, "refresh", "", "rewrite the patch files to fit with no offset or fuzz, and leave the tree alone")

	f.Bool(&c.reject, "reject", "", "apply what fits, and write the rest to NAME.rej")
	f.Bool(&c.merge, "merge", "", "apply what fits, and write conflict markers for the rest")
	f.Bool(&c.opts.Backup, "backup", "b", "keep each changed file as NAME.orig")
	f.String(&c.opts.Record, "record", "", "", "write how to undo the run to the file `NAME` in the tree; if it exists, undo that run first")
	f.String(&c.undo, "undo", "", "", "undo the run that `NAME` records, exactly, and remove NAME")
	f.Bool(&c.recover, "recover", "", "only restore the tree after a run that was killed")
	f.Bool(&c.opts.NoSync, "no-sync", "", "do not wait for the disk: faster, but not safe against a power cut")
	patchfile.LimitFlags(f, &c.parse, &c.opts)

	f.Bool(&c.quiet, "quiet", "q", "print only warnings and errors")
	f.Bool(&c.json, "json", "", "print the result as one JSON object")
	f.Bool(&c.gnu, "gnu", "", "as the first argument: take GNU patch's command line, and behave as it does")
	return &cli.Command{
		Name:     "applypatch",
		Summary:  "apply patches, all or nothing",
		Operands: "[PATCH...]",
		Examples: []cli.Example{
			{Line: "applypatch x.patch", Does: "apply a patch to the current directory"},
			{Line: "applypatch -d /srv/shop --check x.patch", Does: "say whether it fits another tree"},
			{Line: "applypatch -R x.patch", Does: "apply its opposite"},
			{Line: "applypatch --record .patched patches/", Does: "apply a directory of patches in place of those that .patched records"},
			{Line: "applypatch --undo .patched", Does: "take them all out again"},
			{Line: "applypatch -d v2 --base v1 --refresh patches/", Does: "rewrite a series that was made for v1 to fit v2"},
			{Line: "git format-patch -3 --stdout | applypatch -d ../copy", Does: "apply a series as one unit"},
		},
		About: `Applies the patches in order, as one unit: all of them or nothing. With no
PATCH, or with -, it reads standard input. A directory stands for its quilt
series, or else for its *.patch and *.diff.

It never prompts, it refuses a hunk that fits two places equally well, and a
second run changes nothing. If a run is killed, the tree may be half changed
until the next run restores it.`,
		Exit: `Exit status: 0 if the tree now holds the change, 1 if a patch does not fit, 2
for trouble. On 1 and 2 nothing has changed, unless --reject or --merge was
given.`,
		Flags: f,
		Groups: []cli.Group{
			{Title: "Everyday flags", Flags: "directory strip reverse check dry-run backup quiet"},
			{Title: "A record, for an exact undo", Flags: "record undo"},
			{Title: "Which files", Flags: "target output include exclude"},
			{Title: "Where a hunk may go", Flags: "strict exact fuzz max-offset nearest ignore-whitespace"},
			{Title: "If a patch does not fit", Flags: "merge reject"},
			{Title: "Moving to a new release", Flags: "base refresh"},
			{Title: "Reading patches", Flags: "recount max-size max-binary-size"},
			{Title: "Reports", Flags: "stat json"},
			{Title: "Crashes and power cuts", Flags: "recover no-sync"},
		},
	}
}

// conflicts lists, for some flags, the others that make no sense with them.
var conflicts = []struct {
	flag   string
	others []string
}{
	{"exact", []string{"nearest", "ignore-whitespace"}},
	{"strict", []string{"nearest", "ignore-whitespace", "reject", "merge", "base", "refresh"}},
	{"reject", []string{"merge"}},
	{"refresh", []string{"output", "reverse", "reject", "merge", "backup", "record", "undo", "stat", "recover"}},
	{"base", []string{"exact", "fuzz", "max-offset", "nearest", "ignore-whitespace", "reject", "stat", "recover", "undo"}},
	{"output", []string{"reject", "backup", "recover", "stat"}},
	{"stat", []string{"json", "recover", "reject", "merge", "backup", "check", "dry-run"}},
	{"record", []string{"output", "stat", "recover", "undo"}},
	{"undo", []string{"output", "stat", "recover", "reverse", "reject", "merge", "backup", "target", "strip", "include", "exclude"}},
	{"recover", []string{"reverse", "reject", "merge", "backup"}},
}

// checkFlags checks the command line, and completes the options.
func (c *config) checkFlags(f *cli.Flags) error {
	given := f.Given
	for _, conflict := range conflicts {
		for _, other := range conflict.others {
			if given(conflict.flag) && given(other) {
				return cli.UsageError("--" + conflict.flag + " does not go with --" + other)
			}
		}
	}
	switch {
	case c.gnu:
		return cli.UsageError("--gnu has to be the first argument")
	case (c.opts.Exact || c.opts.Strict) && (given("fuzz") && c.fuzz > 0 || c.maxOffset > 0):
		return cli.UsageError("--exact allows no fuzz and no offset, and neither does --strict")
	case min(c.strip, c.fuzz, c.maxOffset) < 0:
		return cli.UsageError("--strip, --fuzz and --max-offset cannot be negative")
	case c.dir == "" || given("target") && c.opts.Target == "" || given("output") && c.output == "":
		return cli.UsageError("--directory, --target and --output need a name that is not empty")
	case given("record") && c.opts.Record == "" || given("undo") && c.undo == "":
		return cli.UsageError("--record and --undo need a name that is not empty")
	case given("base") && c.base == "":
		return cli.UsageError("--base needs a name that is not empty")
	case c.refresh && !namesFiles(f.Args()):
		return cli.UsageError("--refresh needs patch files or a directory, and cannot rewrite standard input")
	case c.undo != "" && len(f.Args()) > 0:
		return cli.UsageError("--undo takes no patch")
	case c.recover && len(f.Args()) > 0:
		return cli.UsageError("--recover takes no patch")
	case c.json && c.output == "-":
		return cli.UsageError("--json and --output - both need standard output")
	}
	c.opts.Fuzz = &c.fuzz
	c.opts.Record, c.undo = filepath.ToSlash(c.opts.Record), filepath.ToSlash(c.undo)
	if given("strip") {
		c.opts.Strip = &c.strip
	}
	if given("max-offset") {
		c.opts.MaxOffset = &c.maxOffset
	}
	if c.reject {
		c.opts.OnMisfit = apply.Reject
	} else if c.merge {
		c.opts.OnMisfit = apply.Merge
	}
	return nil
}
