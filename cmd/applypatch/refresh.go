package main

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/patchfile"
	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/patch"
)

// refreshAll is --refresh. patches are those that the operands stand for.
func (c *config) refreshAll(ctx context.Context, operands []string, patches []*patch.Patch) (*apply.Report, error) {
	var files []apply.PatchFile
	for _, operand := range operands {
		entries, err := patchfile.List(operand)
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			files = append(files, apply.PatchFile{Name: e.Name, Reverse: e.Reverse, Parse: c.parse})
		}
	}
	for i := range min(len(files), len(patches)) {
		files[i].Strip = patches[i].Strip
	}
	report, err := apply.Refresh(ctx, c.dir, &c.opts, files...)
	if err == nil && report.Pending {
		err = &apply.MisfitError{Name: report.Rewritten[0], Cause: apply.Moved, Text: "needs to be refreshed"}
	}
	return report, err
}

// listRewritten prints a line for each patch file that changes.
func (c *config) listRewritten(report *apply.Report) error {
	verb := "refreshed"
	if c.opts.DryRun {
		verb = "would refresh"
	}
	out := bufio.NewWriter(os.Stdout)
	for _, name := range report.Rewritten {
		fmt.Fprintln(out, verb, printable.String(name))
	}
	return out.Flush()
}

// namesFiles reports whether there are operands, and none is standard input.
func namesFiles(operands []string) bool { return len(operands) > 0 && !slices.Contains(operands, "-") }
