// Verifypatch checks that a patch turns OLD into NEW, and back.
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/operand"
	"github.com/mkpatch/mkpatch/cmd/internal/outcome"
	"github.com/mkpatch/mkpatch/cmd/internal/patchfile"
	"github.com/mkpatch/mkpatch/cmd/internal/tune"
	"github.com/mkpatch/mkpatch/internal/names/glob"
	"github.com/mkpatch/mkpatch/patch"
)

// config is what the command line asks for.
type config struct {
	opts        apply.Options
	parse       patch.ParseOptions
	strip       int
	quiet, json bool
	made        bool // no PATCH was given
}

func newCommand(c *config) *cli.Command {
	f := new(cli.Flags)
	f.Int(&c.strip, "strip", "p", 0, "take `N` leading components off each name (default: from the names and the tree)")
	f.Strings(&c.opts.Exclude, "exclude", "x", "leave out files that match `GLOB`")
	patchfile.LimitFlags(f, &c.parse, &c.opts)
	f.Bool(&c.quiet, "quiet", "q", "print only warnings and errors")
	f.Bool(&c.json, "json", "", "print the result as one JSON object")
	return &cli.Command{
		Name:     "verifypatch",
		Summary:  "check that a patch turns OLD into NEW, and back",
		Operands: "OLD NEW [PATCH]",
		Examples: []cli.Example{
			{Line: "verifypatch old new x.patch", Does: "check a patch of two files or two directories"},
			{Line: "verifypatch old new", Does: "make the patch in memory, and check that"},
		},
		About: `Applies PATCH to OLD in memory, exactly, and compares the result with NEW. Then
it reverses the patch and compares with OLD. It writes nothing. Without PATCH,
it makes one in memory and checks that.`,
		Exit:  "Exit status: 0 if both directions hold, 1 if not, 2 for trouble.",
		Flags: f,
		Groups: []cli.Group{
			{Title: "Everyday flags", Flags: "strip exclude quiet json"},
			{Title: "Reading patches", Flags: "max-size max-binary-size"},
		},
	}
}

func main() {
	var c config
	cmd := newCommand(&c)
	done, err := cmd.Parse(os.Args[1:])
	if done && err == nil {
		return
	}
	c.json = c.json || err != nil && outcome.WantsJSON(os.Args[1:])
	if cmd.Flags.Given("strip") {
		c.opts.Strip = &c.strip
	}
	var report *apply.Report
	if err == nil {
		report, err = c.run(context.Background(), cmd.Flags.Args())
	}
	outcome.NameFlags(report)
	if lost := c.tell(cmd, report, err); lost != nil {
		os.Exit(cmd.Fail(lost))
	}
	os.Exit(outcome.Exit(err))
}

func (c *config) run(ctx context.Context, args []string) (*apply.Report, error) {
	switch {
	case len(args) != 2 && len(args) != 3:
		return nil, cli.UsageError("want OLD and NEW, and perhaps a PATCH")
	case len(args) == 3 && args[2] == "-" && (args[0] == "-" || args[1] == "-"):
		return nil, cli.UsageError("only one operand can be standard input")
	}
	old, new, err := operand.Open(args[0], args[1])
	if err != nil {
		return nil, err
	}
	if old.Tree != nil {
		tune.ForTrees()
	}
	var p *patch.Patch
	if len(args) == 3 {
		p, err = patchfile.Read(args[2], &c.parse)
	} else {
		p, err = c.makePatch(ctx, old, new)
		c.made = true
	}
	if err != nil {
		return nil, err
	}
	if c.made && !readsStdin(old, new) && patchfile.Waiting() {
		p.Warnings = append(p.Warnings, patch.Warning{Text: "standard input was not read; to check a patch from there, give - as PATCH"})
	}
	if old.Tree != nil {
		if len(args) == 3 {
			c.opts.Exclude = append(c.opts.Exclude, patternsFor(args[2], old.Name, new.Name)...)
		}
		return apply.Verify(ctx, old.Tree, new.Tree, &c.opts, p)
	}
	c.opts.Target = old.Name
	return operand.Verify(ctx, old, new, &c.opts, p)
}

// readsStdin reports whether an operand is standard input, under any name.
func readsStdin(operands ...*operand.Operand) bool {
	stdin, err := os.Stdin.Stat()
	return err == nil && slices.ContainsFunc(operands, func(o *operand.Operand) bool { return o.Info != nil && os.SameFile(o.Info, stdin) })
}

// patternsFor returns a pattern for the patch file in each tree that holds it,
// since mkpatch leaves its own output out of the patch.
func patternsFor(file string, trees ...string) (patterns []string) {
	resolve := func(name string) string {
		name, _ = filepath.Abs(name)
		name, _ = filepath.EvalSymlinks(name)
		return name
	}
	for _, tree := range trees {
		if rel, err := filepath.Rel(resolve(tree), resolve(file)); err == nil && filepath.IsLocal(rel) {
			patterns = append(patterns, glob.Literal(filepath.ToSlash(rel)))
		}
	}
	return patterns
}

// makePatch makes the patch and reads it back, since it is its text that users keep.
func (c *config) makePatch(ctx context.Context, old, new *operand.Operand) (*patch.Patch, error) {
	var text bytes.Buffer
	write := func(f *patch.File) error {
		_, err := f.WriteTo(&text)
		return err
	}
	var warnings []patch.Warning
	var err error
	if old.Tree != nil {
		warnings, err = patch.DiffFSFunc(ctx, old.Tree, new.Tree, write, &patch.Options{Exclude: c.opts.Exclude})
	} else {
		var made *patch.Patch
		if made, err = operand.Diff(ctx, old.Name, new.Name, old, new, nil); err == nil {
			_, err = made.WriteTo(&text)
		}
	}
	if err != nil {
		return nil, err
	}
	p, err := patch.Parse(&text, &c.parse)
	if err != nil {
		return nil, fmt.Errorf("reading the patch back: %w", err)
	}
	p.Warnings = append(warnings, p.Warnings...)
	return p, nil
}

// tell reports the result, and fails if stdout does not take it.
func (c *config) tell(cmd *cli.Command, report *apply.Report, err error) error {
	outcome.Notices(cmd, report)
	suffix := ""
	if report != nil && report.Reversed {
		suffix = " when the patch is reversed"
	}
	if m, ok := errors.AsType[*apply.MismatchError](err); ok {
		cmd.Say(m.Name + ": " + m.Text + suffix)
		if m.Difference != nil {
			outcome.Lines("want:", "got:", m.Difference)
		}
	} else if outcome.Exit(err) == cli.No {
		for _, m := range report.Misfits() {
			outcome.Misfit(cmd, m, suffix)
		}
	} else if err != nil {
		outcome.Trouble(cmd, err)
	}
	if c.json {
		return outcome.WriteJSON(os.Stdout, report, err)
	}
	var lost error
	switch {
	case err != nil || c.quiet:
	case c.made:
		_, lost = fmt.Println("ok: no PATCH was given, so verifypatch made its own, which turns OLD into NEW, and back")
	default:
		_, lost = fmt.Println("ok: the patch turns OLD into NEW, and back")
	}
	return lost
}
