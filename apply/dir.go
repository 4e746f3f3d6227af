package apply

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/mkpatch/mkpatch/internal/tree"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// Dir applies the patches, in order and as one unit, to the tree below dir. It
// waits for other runs there, and first makes the tree whole if one has died.
//
// After an error the patches have changed nothing, unless [Options.OnMisfit]
// asked for a partial result or the error is [ErrUnfinished]. Cancelling ctx
// rolls back. [Options.Target] is a path on this system, relative to dir, and
// may lead anywhere unless there is an [Options.Record].
func Dir(ctx context.Context, dir string, opts *Options, patches ...*patch.Patch) (*Report, error) {
	return inLockedTree(ctx, dir, opts, firstFile(patches, false), func(root *tree.Root, opts *Options) (*Report, error) {
		plan, err := NewPlan(ctx, root, opts, patches...)
		if plan != nil && !opts.DryRun {
			if failure := plan.commit(ctx, root); failure != nil {
				err = failure
			}
		} else if plan != nil {
			if warnings := root.Unwritable(plan.changes); opts.Strict && len(warnings) > 0 {
				err = plan.refuseWarnings(warnings)
			} else {
				plan.report.Warnings = append(plan.report.Warnings, warnings...)
			}
		}
		return plan.Report(), err
	})
}

// Recover makes the tree below dir whole if a run has died in it, and does
// nothing else. Of opts it uses Target, DryRun, NoSync and Waiting.
func Recover(ctx context.Context, dir string, opts *Options) (*Report, error) {
	return inLockedTree(ctx, dir, opts, new(patch.File), func(*tree.Root, *Options) (*Report, error) { return newReport(), nil })
}

// Commit carries the plan out in dir, which has to hold the tree that it was made
// for: if a file that it touches has changed since, the error is [ErrChanged].
// It gives the guarantees of [Dir], whatever [Options.DryRun] says.
func (p *Plan) Commit(ctx context.Context, dir string) error {
	opts := &Options{NoSync: p.opts.NoSync, Strict: p.opts.Strict, Waiting: p.opts.Waiting}
	_, err := inLockedTree(ctx, dir, opts, new(patch.File), func(root *tree.Root, _ *Options) (*Report, error) {
		return p.report, p.commit(ctx, root)
	})
	return err
}

func (p *Plan) commit(ctx context.Context, root *tree.Root) error {
	warnings, err := root.Commit(ctx, p.changes)
	if errors.Is(err, txn.ErrWarned) && !errors.Is(err, ErrUnfinished) {
		return p.refuseWarnings(warnings)
	}
	p.report.Warnings = append(p.report.Warnings, warnings...)
	if err == nil {
		p.report.Changed, p.report.Pending = len(p.changes) > 0, false
	} else if errors.Is(err, ErrUnfinished) {
		p.report.Changed = true
	}
	return err
}

// inLockedTree calls work once dir is locked and whole. The options that work gets
// have a Target that is a name in the root.
func inLockedTree(ctx context.Context, dir string, given *Options, first *patch.File, work func(*tree.Root, *Options) (*Report, error)) (*Report, error) {
	report := newReport()
	opts, err := given.checked()
	if err != nil {
		return report, err
	}
	typed := opts.Target
	if typed != "" && opts.Record != "" {
		opts.Target = below(dir, typed) // the record's names start at dir
	} else if typed != "" {
		dir, opts.Target = splitTarget(dir, typed, !isLink(first))
	}
	access := tree.Write
	if opts.DryRun {
		access = tree.Read
	}
	root, recovery, err := tree.Open(ctx, dir, access, txn.Options{NoSync: opts.NoSync, Strict: opts.Strict, Waiting: opts.Waiting})
	if err == nil {
		defer root.Close()
		if opts.DryRun {
			err = refuseUnfinished(root)
		}
	}
	if err == nil {
		report, err = work(root, &opts)
	}
	if recovery.Outcome != txn.Clean {
		report.Recovery, _, _ = strings.Cut(recovery.String(), "\n")
		report.Warnings = append(report.Warnings, recovery.Notes()...)
		report.Changed = true
	}
	if typed != "" {
		err = report.rename(opts.Target, typed, err)
	}
	return report, err
}

func refuseUnfinished(root *tree.Root) error {
	unfinished, err := txn.Unfinished(root)
	if unfinished {
		err = fmt.Errorf("%w, so it cannot be checked; a real run or apply.Recover makes it whole", ErrUnfinished)
	}
	return err
}

// below returns a typed path as a name in dir. One that leads out of it is unsafe.
func below(dir, typed string) string {
	if abs, err := filepath.Abs(dir); err == nil && filepath.IsAbs(typed) {
		if rel, err := filepath.Rel(abs, typed); err == nil {
			typed = rel
		}
	}
	return filepath.ToSlash(typed)
}

// splitTarget returns the nearest directory that exists above a typed path, and the
// path from there.
func splitTarget(dir, typed string, follow bool) (parent, name string) {
	if !filepath.IsAbs(typed) {
		typed = dir + string(filepath.Separator) + typed // not Join: ".." after a link is the system's to resolve
	}
	if real, err := filepath.EvalSymlinks(typed); follow && err == nil {
		typed = real
	}
	parent, _ = filepath.Split(typed)
	for missing(parent) && !missing(dir) {
		parent, _ = filepath.Split(parent[:len(parent)-1])
	}
	return cmp.Or(parent, "."), cmp.Or(filepath.ToSlash(typed[len(parent):]), ".")
}

func missing(dir string) bool {
	_, err := os.Stat(dir)
	return dir != "" && errors.Is(err, fs.ErrNotExist)
}
