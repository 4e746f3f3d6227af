// Applypatch applies patches, all or nothing.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"golang.org/x/term"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/gnu"
	"github.com/mkpatch/mkpatch/cmd/internal/outcome"
	"github.com/mkpatch/mkpatch/cmd/internal/patchfile"
	"github.com/mkpatch/mkpatch/cmd/internal/tune"
	"github.com/mkpatch/mkpatch/patch"
)

func main() {
	// A closed stdout or stderr must not stop a commit halfway.
	signal.Ignore(syscall.SIGPIPE)
	if name, args, ok := gnuArgs(os.Args); ok {
		os.Exit(gnu.Main(name, args))
	}
	var c config
	cmd := newCommand(&c)
	done, err := cmd.Parse(os.Args[1:])
	if done && err == nil {
		return
	}
	c.json = c.json || err != nil && outcome.WantsJSON(os.Args[1:])
	var report *apply.Report
	if err == nil {
		report, err = c.run(cmd)
	}
	c.tell(cmd, report, err)
	os.Exit(outcome.Exit(err))
}

// gnuArgs returns the name to run under and the arguments, if they are meant for GNU patch.
func gnuArgs(argv []string) (name string, args []string, ok bool) {
	if len(argv) > 1 && argv[1] == "--gnu" {
		return "patch", argv[2:], true
	}
	return argv[0], argv[1:], strings.TrimSuffix(strings.ToLower(filepath.Base(argv[0])), ".exe") == "patch"
}

func (c *config) run(cmd *cli.Command) (*apply.Report, error) {
	if err := c.checkFlags(cmd.Flags); err != nil {
		return nil, err
	}
	if err := c.openBase(); err != nil {
		return nil, err
	}
	c.opts.Waiting = func() { cmd.Say("waiting for another run in this directory") }
	var patches []*patch.Patch
	var unreadable error
	if !c.recover && c.undo == "" {
		patches, unreadable = c.read(cmd.Flags.Args())
	}
	switch {
	case unreadable != nil && (c.stat || c.refresh || c.output != "" || c.opts.DryRun):
		return nil, unreadable
	case c.stat:
		return c.showStat(patches)
	}
	tune.ForPatches()
	ctx, stop := cli.Interruptible()
	defer stop()
	var report *apply.Report
	var err error
	switch {
	case c.recover || unreadable != nil:
		// Even with a bad patch, a tree that a run left halfway is made whole.
		if report, err = apply.Recover(ctx, c.dir, &c.opts); unreadable != nil {
			err = unreadable
		}
	case c.undo != "":
		report, err = apply.Undo(ctx, c.dir, c.undo, &c.opts)
	case c.refresh:
		report, err = c.refreshAll(ctx, cmd.Flags.Args(), patches)
	case c.output != "":
		report, err = c.writeOutput(ctx, patches)
	default:
		report, err = apply.Dir(ctx, c.dir, &c.opts, patches...)
	}
	if errors.Is(err, context.Canceled) && !errors.Is(err, apply.ErrUnfinished) {
		err = fmt.Errorf("interrupted (%w); nothing was changed", context.Cause(ctx))
	}
	return report, err
}

func (c *config) read(operands []string) ([]*patch.Patch, error) {
	if len(operands) == 0 {
		if term.IsTerminal(int(os.Stdin.Fd())) {
			return nil, cli.UsageError("no patch was named, and standard input is a terminal; use - to type one")
		}
		operands = []string{"-"}
	}
	patches, warnings, err := patchfile.ReadAll(operands, &c.parse, c.opts.Strip)
	if c.warnings = warnings; c.opts.Strict && len(warnings) > 0 && err == nil {
		if c.warnings = nil; len(patches) == 0 {
			patches = []*patch.Patch{{}}
		}
		for _, text := range warnings { // so that the library refuses them
			patches[0].Warnings = append(patches[0].Warnings, patch.Warning{Text: text})
		}
	}
	if len(patches) == 1 && !patchfile.IsDir(operands[0]) {
		patches[0].Name = "" // there is no doubt which one a message is about
	}
	return patches, err
}
