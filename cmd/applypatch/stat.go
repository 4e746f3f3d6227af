package main

import (
	"os"
	"slices"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/internal/names/glob"
	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/patch"
)

// showStat is --stat. It does not look at the tree.
func (c *config) showStat(patches []*patch.Patch) (*apply.Report, error) {
	filter, err := glob.NewFilter(c.opts.Include, c.opts.Exclude)
	if err != nil {
		return nil, err
	}
	var files []*patch.File
	report := new(apply.Report)
	for _, p := range patches {
		for _, w := range p.Warnings {
			report.Warnings = append(report.Warnings, w.String())
		}
		files = append(files, slices.DeleteFunc(p.Files, func(f *patch.File) bool {
			level := c.strip
			if c.opts.Strip == nil {
				level = strip.Likely([]*patch.File{f})
			}
			return filter.Excludes(strip.Name(f.OldName, level), strip.Name(f.NewName, level))
		})...)
	}
	if c.opts.Reverse {
		files = (&patch.Patch{Files: files}).Reverse().Files
	}
	return report, render.Stat(os.Stdout, files, cli.WantsColour(os.Stdout))
}
