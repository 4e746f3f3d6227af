package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/outcome"
	"github.com/mkpatch/mkpatch/cmd/internal/outfile"
	"github.com/mkpatch/mkpatch/internal/sys/whole"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// writeOutput is -o: it writes the one patched file elsewhere.
func (c *config) writeOutput(ctx context.Context, patches []*patch.Patch) (*apply.Report, error) {
	patched := c.patchedInTree
	if c.opts.Target != "" {
		patched = c.patchedTarget
	}
	data, report, err := patched(ctx, patches)
	if err != nil && (!c.merge || outcome.Exit(err) == cli.Trouble) {
		return report, err
	}
	report.Changed, report.Pending = false, true
	if c.opts.DryRun {
		return report, err
	}
	failure := outfile.WriteAs(c.output, c.permissions(report), func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
	if failure != nil {
		return report, failure
	}
	report.Changed, report.Pending = true, false
	return report, err
}

// permissions returns those of the file that was patched, which may be a secret.
func (c *config) permissions(report *apply.Report) fs.FileMode {
	for _, f := range report.Files {
		name := c.inRoot(cmp.Or(f.From, f.Name))
		if info, err := os.Stat(name); err == nil && f.Outcome != apply.Excluded && info.Mode().IsRegular() {
			return txn.PlainPerm(name, info)
		}
	}
	return 0o666
}

func (c *config) inRoot(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return c.dir + string(filepath.Separator) + name
}

func (c *config) patchedTarget(ctx context.Context, patches []*patch.Patch) ([]byte, *apply.Report, error) {
	f, err := os.Open(c.inRoot(c.opts.Target))
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	old, err := whole.File(f)
	if err != nil {
		return nil, nil, whole.Named(c.opts.Target, err)
	}
	return apply.Bytes(ctx, old, &c.opts, patches...)
}

func (c *config) patchedInTree(ctx context.Context, patches []*patch.Patch) ([]byte, *apply.Report, error) {
	plan, misfit := apply.NewPlan(ctx, patch.DirFS(c.dir), &c.opts, patches...)
	report := plan.Report()
	if plan == nil {
		return nil, report, misfit
	}
	var last *apply.FileResult
	for i, f := range report.Files {
		if f.Outcome == apply.Excluded {
			continue
		}
		if last != nil && f.Name != last.Name && f.From != last.Name {
			return nil, report, cli.UsageError("--output needs a patch of one file; choose one with --include")
		}
		last = &report.Files[i]
	}
	if last == nil {
		return nil, report, cli.UsageError("--output needs a file, and the patch names none; name it with --target")
	}
	data, err := plan.ReadFile(last.Name)
	if errors.Is(err, fs.ErrNotExist) && misfit != nil {
		c.merge = false // there is nothing to put markers in
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, report, err
	}
	return data, report, misfit
}
