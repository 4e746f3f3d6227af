package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A command is a process to be run and measured.
type command struct {
	label   string
	argv    []string
	dir     string
	stdout  string       // the file that its output goes to, if any
	differs bool         // exit status 1 only says that there are differences
	peer    bool         // it may be cut off
	prepare func() error // runs before it, off the clock
}

// A cost is what a command took.
type cost struct {
	time   time.Duration
	least  time.Duration // of several runs
	memory int64         // the peak resident size in bytes
	cutOff bool          // it was stopped, so it would have taken more
}

// ours returns a run of one of our commands.
func (b *bench) ours(name string, args ...string) command {
	return command{label: name, argv: append([]string{filepath.Join(b.bin, name)}, args...)}
}

func tool(argv ...string) command { return command{label: argv[0], argv: argv} }

func (c command) in(dir string) command {
	c.dir = dir
	return c
}

func (c command) to(file string) command {
	c.stdout = file
	return c
}

// environment keeps the user's settings and repositories from the peers.
func (b *bench) environment() []string {
	return append(os.Environ(), "LC_ALL=C", "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1",
		"GIT_CEILING_DIRECTORIES="+b.work+string(filepath.ListSeparator)+filepath.Dir(b.cache))
}

func (b *bench) measure(c command) (cost, error) {
	if c.prepare != nil {
		if err := c.prepare(); err != nil {
			return cost{}, err
		}
	}
	ctx := b.ctx
	if c.peer {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, b.cutOff)
		defer cancel()
	}
	out, err := os.Create(cmp.Or(c.stdout, os.DevNull))
	if err != nil {
		return cost{}, err
	}
	defer out.Close()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, c.argv[0], c.argv[1:]...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = cmp.Or(c.dir, b.work), b.environment(), out, &stderr
	cmd.WaitDelay = time.Second
	start := time.Now()
	err = cmd.Run()
	took := time.Since(start)
	switch {
	case err == nil, c.differs && cmd.ProcessState.ExitCode() == 1:
		return cost{time: took, memory: peakMemory(cmd.ProcessState)}, nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return cost{time: b.cutOff, cutOff: true}, nil
	}
	return cost{}, fmt.Errorf("%s: %w\n%.2000s", strings.Join(c.argv, " "), err, &stderr)
}

// do runs commands whose cost does not matter, up to the first that fails.
func (b *bench) do(commands ...command) error {
	for _, c := range commands {
		if _, err := b.measure(c); err != nil {
			return err
		}
	}
	return nil
}

// output returns what a command prints.
func (b *bench) output(c command) (string, error) {
	if err := b.do(c.to(b.path("output"))); err != nil {
		return "", err
	}
	text, err := os.ReadFile(b.path("output"))
	return string(text), err
}

// race runs the commands in turn, so that a busy moment hits all alike. It
// returns the median and least time and the highest peak of memory of each.
func (b *bench) race(runs int, commands ...command) ([]cost, error) {
	times := make([][]time.Duration, len(commands))
	costs := make([]cost, len(commands))
	for range runs {
		for i, c := range commands {
			if costs[i].cutOff {
				continue
			}
			got, err := b.measure(c)
			if err != nil {
				return nil, err
			}
			times[i] = append(times[i], got.time)
			slices.Sort(times[i])
			if !got.cutOff {
				got.time, got.memory = times[i][len(times[i])/2], max(got.memory, costs[i].memory)
				got.least = times[i][0]
			}
			costs[i] = got
		}
	}
	return costs, nil
}
