package apply

import (
	"cmp"
	"context"

	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// Bytes applies patches of one file to its content. A file that does not exist,
// before or after, is empty. If something does not fit, the result is old, or
// what [Options.OnMisfit] asks for. [Options.Target] only names the file in the
// report.
func Bytes(ctx context.Context, old []byte, opts *Options, patches ...*patch.Patch) ([]byte, *Report, error) {
	o, err := opts.checked()
	if err != nil {
		return nil, newReport(), err
	}
	shown := o.Target
	o.Target, o.Backup, o.Record = "content", false, ""
	base := overlay.Over(nil)
	first := firstFile(patches, o.Reverse)
	if len(old) > 0 || first.Op != patch.Create && first.Op != patch.Delete {
		kind := txn.File
		if isLink(first) {
			kind = txn.Symlink
		}
		base.Set(o.Target, overlay.New(kind, old))
	}
	plan, misfit := newPlan(ctx, nil, base, &o, patches)
	report := plan.Report()
	if shown != "" {
		misfit = report.rename(o.Target, shown, misfit)
	}
	if plan == nil {
		return nil, report, misfit
	}
	e, err := plan.tree.Get(o.Target)
	if err != nil {
		return nil, report, err
	}
	result, err := e.Read(nil)
	if err != nil {
		return nil, report, overlay.NamedIfNoRoom(cmp.Or(shown, o.Target), err)
	}
	report.Changed, report.Pending = string(result) != string(old), false
	return result, report, misfit
}

// firstFile returns the change that is made first, or an empty one.
func firstFile(patches []*patch.Patch, reverse bool) *patch.File {
	first := new(patch.File)
	for _, p := range patches {
		for _, f := range p.Files {
			if first = f; !reverse {
				return first
			}
		}
	}
	return first
}
