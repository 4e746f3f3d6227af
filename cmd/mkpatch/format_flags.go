package main

import (
	"slices"
	"strings"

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
	flags          *cli.Flags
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

func (d *display) define(flags *cli.Flags) {
	d.flags = flags
	flags.String(&d.format, "format", "", "patch", "write `FORMAT`: "+alternatives(formatNames())).Words = formatNames()
	flags.Bool(&d.stat, "stat", "", "short for --format stat")
	flags.Bool(&d.wordDiff, "word-diff", "", "short for --format inline --by word")
	flags.String(&d.by, "by", "", "", "compare by `UNIT`: "+alternatives(units)+"; not for patch and stat").Words = units
	flags.Bool(&d.strings, "strings", "", "take OLD and NEW as literal text")
}

func alternatives(words []string) string {
	return strings.Join(words[:len(words)-1], ", ") + " or " + words[len(words)-1]
}

// chooseFormat chooses the format and the unit, and refuses flags that do not
// go with them.
func (d *display) chooseFormat(colour string) error {
	if err := d.expandShortForms(); err != nil {
		return err
	}
	i := slices.Index(formatNames(), d.format)
	if i < 0 {
		return cli.Usagef("--format is %s, not %q", alternatives(formatNames()), d.format)
	}
	f := formats[i]
	if !d.flags.Given("by") {
		if d.by = string(f.by); d.strings {
			d.by = string(f.stringsBy)
		}
	}
	switch {
	case !slices.Contains(units, d.by):
		return cli.Usagef("--by is %s, not %q", alternatives(units), d.by)
	case f.linesOnly && d.by != string(render.Line):
		return cli.Usagef("--format %s works by line; for --by %s, try --format inline", f.name, d.by)
	case !f.coloured && colour == "always":
		return cli.Usagef("--color does not go with --format %s", f.name)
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
		return cli.Usagef("--stat and --word-diff contradict each other")
	case d.wordDiff && d.by == string(render.Line):
		return cli.Usagef("--word-diff and --by line contradict each other")
	case d.wordDiff:
		short, means = "--word-diff", "inline"
	case !d.stat:
		return nil
	}
	if d.flags.Given("format") && d.format != means {
		return cli.Usagef("%s and --format %s contradict each other", short, d.format)
	}
	d.format = means
	return nil
}

// refuse fails if one of the named flags was given.
func (d *display) refuse(with string, names ...string) error {
	for _, name := range names {
		if d.flags.Given(name) {
			return cli.Usagef("--%s does not go with %s", name, with)
		}
	}
	return nil
}
