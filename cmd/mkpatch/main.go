// Mkpatch makes a patch from two files or two directories.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/outfile"
	"github.com/mkpatch/mkpatch/cmd/internal/tune"
	"github.com/mkpatch/mkpatch/patch"
)

func main() {
	// A closed pipe is a failed write like any other, with the same exit status.
	signal.Ignore(syscall.SIGPIPE)
	var c config
	cmd := newCommand(&c)
	done, err := cmd.Parse(os.Args[1:])
	j := &job{config: &c}
	if err == nil && !done {
		err = j.run(cmd.Flags.Args())
	}
	sayWarnings(cmd, j.warnings)
	switch {
	case errors.Is(err, syscall.EPIPE): // as in "mkpatch a b | head", which needs no message
		os.Exit(cli.Trouble)
	case err != nil:
		os.Exit(cmd.Fail(err))
	case j.differs && c.exitCode:
		os.Exit(cli.No)
	}
}

func (j *job) run(operands []string) error {
	if err := j.checkFlags(); err != nil {
		return err
	}
	if err := j.open(operands); err != nil {
		return err
	}
	if j.trees() {
		tune.ForTrees()
	}
	ctx := context.Background()
	if j.output != "-" && !isStream(j.output) {
		// Stopping in good order removes the half-written file.
		var stop context.CancelFunc
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
		defer stop()
	}
	err := outfile.Write(j.output, func(w io.Writer) error { return j.write(ctx, w) })
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted; %s was not written", j.output)
	}
	return err
}

// isStream reports whether name is a pipe or a device. A write to one can block,
// and then only a signal that is not caught ends it.
func isStream(name string) bool {
	info, err := os.Stat(name)
	return err == nil && !info.Mode().IsRegular()
}

// sayWarnings names only the first few files that have the same warning: trees
// made under two umasks differ in every file.
func sayWarnings(cmd *cli.Command, warnings []patch.Warning) {
	const named = 10
	counts := map[string]int{}
	var cutShort []string
	for _, w := range warnings {
		counts[w.Text]++
		if counts[w.Text] <= named {
			cmd.Say("warning: " + w.Name + ": " + w.Text)
		} else if counts[w.Text] == named+1 {
			cutShort = append(cutShort, w.Text)
		}
	}
	for _, text := range cutShort {
		cmd.Say(fmt.Sprintf("warning: and %d more: %s", counts[text]-named, text))
	}
}
