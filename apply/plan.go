package apply

import (
	"context"
	"io/fs"
	"slices"

	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// A Plan is what patches would make of a tree. It does not hold the new content,
// but reads the tree again for it. It is not safe for concurrent use.
type Plan struct {
	tree    *overlay.Tree
	changes []txn.Change
	report  *Report
	opts    Options
}

// NewPlan works out what the patches, in order and as one unit, make of fsys.
// It needs an [fs.ReadLinkFS] to see symbolic links.
//
// If the only trouble is that something does not fit, it returns a plan with
// the error. That plan changes nothing, unless [Options.OnMisfit] says otherwise.
func NewPlan(ctx context.Context, fsys fs.FS, opts *Options, patches ...*patch.Patch) (*Plan, error) {
	return newPlan(ctx, fsys, overlay.Over(fsys), opts, patches)
}

func newPlan(ctx context.Context, fsys fs.FS, base *overlay.Tree, opts *Options, patches []*patch.Patch) (*Plan, error) {
	pl, err := newPlanner(fsys, opts)
	if err == nil {
		patches, err = pl.opts.unstow(patches)
	}
	if err == nil {
		err = checkRoom(patches)
	}
	if err != nil {
		return nil, err
	}
	if pl.base = base; pl.opts.Record != "" {
		return pl.planRecorded(ctx, patches)
	}
	d, err := pl.draft(ctx, patches)
	if err != nil {
		return nil, err
	}
	return pl.plan(d)
}

// draft works out what the patches make of the planner's tree.
func (pl *planner) draft(ctx context.Context, patches []*patch.Patch) (*draft, error) {
	for _, p := range patches {
		for _, w := range p.Warnings {
			if len(patches) == 1 {
				pl.warn("", w.String())
			} else {
				pl.warn(p.Name, w.String())
			}
		}
	}
	if pl.opts.hasBase() {
		var err error
		if patches, err = pl.useBase(ctx, patches); err != nil {
			return nil, err
		}
	}
	r := pl.newResolver(patches)
	levels, d, err := r.resolve(ctx)
	if err != nil {
		return nil, err
	}
	if len(pl.opts.Include) > 0 && len(d.steps) > 0 && d.count(Excluded) == len(d.steps) {
		pl.warn("", "no file of the patch is included")
	}
	r.advise(ctx, d, levels)
	return d, nil
}

// plan makes the plan that a draft amounts to.
func (pl *planner) plan(d *draft) (*Plan, error) {
	if pl.opts.Strict {
		pl.refuseWarnings(d)
	}
	if pl.opts.OnMisfit == Refuse && d.count(Refused) > 0 {
		d.tree = pl.base.Clone()
	}
	changes, err := d.tree.Changes()
	if err == nil && (pl.opts.Backup || pl.opts.OnMisfit == Reject) {
		paths := make([]string, len(changes))
		for i, c := range changes {
			paths[i] = c.Path
		}
		if pl.base, err = pl.base.Spelled(); err == nil { // as the paths are
			err = pl.addSidecars(d, paths)
		}
		if err == nil {
			changes, err = d.tree.Changes()
		}
	}
	if err != nil {
		return nil, err
	}
	return pl.conclude(d, changes)
}

// conclude returns the plan that makes the changes, and reports the draft's steps.
func (pl *planner) conclude(d *draft, changes []txn.Change) (*Plan, error) {
	p := &Plan{tree: d.tree, changes: changes, report: newReport(), opts: pl.opts}
	p.report.Files = slices.Grow(p.report.Files, len(d.steps))
	for _, s := range d.steps {
		p.report.Files = append(p.report.Files, s.result)
		for _, w := range s.warnings {
			pl.warn(s.result.Name, w)
		}
	}
	p.report.Warnings = append(p.report.Warnings, slices.Concat(pl.warnings, d.tree.Warnings())...) // never nil, for JSON
	p.report.Pending, p.report.Reversed = len(p.changes) > 0, pl.opts.Reverse
	return p, p.report.err()
}

// Report tells what the plan does. [Plan.Commit] brings it up to date. A nil
// plan has an empty report.
func (p *Plan) Report() *Report {
	if p == nil {
		return newReport()
	}
	return p.report
}

// ReadFile returns the content that a file will have.
func (p *Plan) ReadFile(name string) ([]byte, error) {
	real, err := p.tree.Resolve(name, true)
	var e overlay.Entry
	if err == nil {
		e, err = p.tree.Get(real)
	}
	if err == nil && !e.Exists() {
		err = fs.ErrNotExist
	}
	if err != nil {
		return nil, &fs.PathError{Op: "read", Path: name, Err: err}
	}
	data, err := e.Read(nil)
	return data, overlay.NamedIfNoRoom(name, err)
}
