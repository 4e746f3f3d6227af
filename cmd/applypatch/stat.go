package main

import (
	"context"
	"os"
	"slices"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/internal/names/glob"
	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/internal/stow"
	"github.com/mkpatch/mkpatch/patch"
)

// showStat is --stat. It looks at the tree only to learn which files a run would
// take, and so only if --include or --exclude choose among them.
func (c *config) showStat(patches []*patch.Patch) (*apply.Report, error) {
	filter, err := glob.NewFilter(c.opts.Include, c.opts.Exclude)
	levels := make([]int, len(patches))
	if err == nil && len(c.opts.Include)+len(c.opts.Exclude) > 0 {
		levels, err = apply.StripLevels(context.Background(), patch.DirFS(c.dir), &c.opts, patches...)
	}
	if err != nil {
		return nil, err
	}
	var files []*patch.File
	report := new(apply.Report)
	for i, p := range patches {
		if p, err = stow.Whole(p); err != nil {
			return nil, err
		}
		for _, w := range p.Warnings {
			report.Warnings = append(report.Warnings, w.String())
		}
		files = append(files, slices.DeleteFunc(p.Files, func(f *patch.File) bool {
			return filter.Excludes(strip.Name(f.OldName, levels[i]), strip.Name(f.NewName, levels[i]))
		})...)
	}
	if c.opts.Reverse {
		files = (&patch.Patch{Files: files}).Reverse().Files
	}
	return report, render.Stat(os.Stdout, files, cli.WantsColour(os.Stdout))
}
