package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/render"
)

// A format is a way to show a difference.
type format struct {
	name string
	// by is the unit without --by, for files and for --strings.
	by, stringsBy render.Unit
	linesOnly     bool
	coloured      bool
	// unused are the flags that would have no effect.
	unused []string
}

var formats = []format{
	{name: "patch", by: render.Line, stringsBy: render.Line, linesOnly: true, coloured: true},
	{name: "stat", by: render.Line, stringsBy: render.Line, linesOnly: true, coloured: true, unused: []string{"verify", "timestamps", "unified"}},
	{name: "inline", by: render.Word, stringsBy: render.Word, coloured: true, unused: []string{"verify"}},
	{name: "json", by: render.Line, stringsBy: render.Char, unused: []string{"verify", "timestamps"}},
	{name: "html", by: render.Word, stringsBy: render.Word, unused: []string{"verify", "timestamps"}},
	{name: "distance", by: render.Line, stringsBy: render.Char, unused: []string{"verify", "timestamps", "unified", "label"}},
	{name: "graph", by: render.Line, stringsBy: render.Char, unused: []string{"verify", "timestamps", "unified", "label"}},
}

var units = []string{string(render.Line), string(render.Word), string(render.Char)}

// A display is what the command line says about showing the difference.
type display struct {
	flags          *pflag.FlagSet
	format, by     string
	stat, wordDiff bool
	strings        bool
}

func formatNames() []string {
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	return names
}

func (d *display) define(flags *pflag.FlagSet) {
	d.flags = flags
	flags.StringVar(&d.format, "format", "patch", "write `FORMAT`: "+alternatives(formatNames()))
	cli.Suggest(flags, "format", formatNames()...)
	flags.BoolVar(&d.stat, "stat", false, "short for --format stat")
	flags.BoolVar(&d.wordDiff, "word-diff", false, "short for --format inline --by word")
	flags.StringVar(&d.by, "by", "", "compare by `UNIT`: "+alternatives(units)+"; not for patch and stat")
	cli.Suggest(flags, "by", units...)
	flags.BoolVar(&d.strings, "strings", false, "take OLD and NEW as literal text")
}

func alternatives(words []string) string {
	return strings.Join(words[:len(words)-1], ", ") + " or " + words[len(words)-1]
}

func usagef(format string, args ...any) error { return cli.UsageError(fmt.Sprintf(format, args...)) }

// chooseFormat chooses the format and the unit, and refuses flags that do not
// go with them.
func (d *display) chooseFormat(colour string) error {
	if err := d.expandShortForms(); err != nil {
		return err
	}
	i := slices.Index(formatNames(), d.format)
	if i < 0 {
		return usagef("--format is %s, not %q", alternatives(formatNames()), d.format)
	}
	f := formats[i]
	if !d.flags.Changed("by") {
		if d.by = string(f.by); d.strings {
			d.by = string(f.stringsBy)
		}
	}
	switch {
	case !slices.Contains(units, d.by):
		return usagef("--by is %s, not %q", alternatives(units), d.by)
	case f.linesOnly && d.by != string(render.Line):
		return usagef("--format %s works by line; for --by %s, try --format inline", f.name, d.by)
	case !f.coloured && colour == "always":
		return usagef("--color does not go with --format %s", f.name)
	}
	if err := d.refuse("--format "+f.name, f.unused...); err != nil || !d.strings {
		return err
	}
	if err := d.refuse("--strings", "exclude", "find-renames", "no-renames", "timestamps", "modes"); err != nil || f.name != "inline" {
		return err
	}
	return d.refuse("--strings --format inline, which shows the whole text and no header", "unified", "label")
}

func (d *display) expandShortForms() error {
	short, means := "--stat", "stat"
	switch {
	case d.stat && d.wordDiff:
		return usagef("--stat and --word-diff contradict each other")
	case d.wordDiff && d.by == string(render.Line):
		return usagef("--word-diff and --by line contradict each other")
	case d.wordDiff:
		short, means = "--word-diff", "inline"
	case !d.stat:
		return nil
	}
	if d.flags.Changed("format") && d.format != means {
		return usagef("%s and --format %s contradict each other", short, d.format)
	}
	d.format = means
	return nil
}

// refuse fails if one of the named flags was given.
func (d *display) refuse(with string, names ...string) error {
	for _, name := range names {
		if d.flags.Changed(name) {
			return usagef("--%s does not go with %s", name, with)
		}
	}
	return nil
}
