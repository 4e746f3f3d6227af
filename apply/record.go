package apply

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/mkpatch/mkpatch/apply/internal/record"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// Undo takes out of the tree below dir all that the record of that name holds, and
// removes the record; see [Options.Record]. Without such a file it changes nothing,
// and [Report.Record] is [RecordAbsent]. It gives the guarantees of [Dir].
//
// Of opts it uses what limits the placing of hunks, MaxBinarySize, DryRun, NoSync
// and Waiting.
func Undo(ctx context.Context, dir, record string, opts *Options) (*Report, error) {
	o, err := opts.checked()
	if err == nil && record == "" {
		err = errors.New("the record needs a name")
	}
	if err != nil {
		return newReport(), err
	}
	o = o.forUndoing()
	o.Record, o.undoing = record, true
	return Dir(ctx, dir, &o)
}

// forUndoing returns o without the options that only concern a run's own patches.
func (o Options) forUndoing() Options {
	o.Strip, o.Target, o.Include, o.Exclude, o.Reverse, o.OnMisfit, o.Backup = nil, "", nil, nil, false, Refuse, false
	o.Base, o.BaseContent = nil, nil
	return o
}

// A RecordOutcome is what a plan does with the file that [Options.Record] names.
type RecordOutcome string

// The outcomes for a record.
const (
	RecordWritten RecordOutcome = "written"
	RecordKept    RecordOutcome = "kept"    // it stays as it is
	RecordRemoved RecordOutcome = "removed" // by Undo
	RecordAbsent  RecordOutcome = "absent"  // there is none, and none is written
)

// A recording is a run with a record. It plans three trees, each over the last, and
// commits the difference between the first and the third:
//
//	disk --old record, backwards--> bare --patches--> final
//
// The new record is the difference between bare and final.
type recording struct {
	*planner // its base is the disk at first, and then the bare tree
	disk     *overlay.Tree
	path     string // of the record
	old      *record.Record
	existed  bool
	// stranger is the owner of the old record, if that is neither this user nor root.
	stranger *txn.Saved
}

func (pl *planner) planRecorded(ctx context.Context, patches []*patch.Patch) (*Plan, error) {
	rc := &recording{planner: pl, disk: pl.base, old: record.New()}
	if err := rc.load(); err != nil {
		return nil, &FileError{Name: pl.opts.Record, Err: err}
	}
	undone, err := rc.undoAnySpelling(ctx)
	if err != nil {
		return nil, err
	}
	if undone.count(Refused) > 0 {
		return rc.refuse(undone)
	}
	rc.base = undone.tree
	d, err := rc.draft(ctx, patches)
	if err == nil {
		err = rc.guard(d)
	}
	if err != nil {
		return nil, err
	}
	if rc.opts.OnMisfit == Refuse && d.count(Refused) > 0 {
		return rc.refuse(d)
	}
	changes, err := rc.finish(ctx, d)
	if err != nil {
		return nil, err
	}
	d.steps = rc.reported(undone, d, changes)
	p, err := rc.conclude(d, changes)
	p.report.Record = rc.outcome(changes)
	p.report.Reversed = p.report.Reversed || rc.opts.undoing
	return p, err
}

// refuse returns the plan that changes nothing, with the misfits of d.
func (rc *recording) refuse(d *draft) (*Plan, error) {
	d.tree = rc.disk.Clone()
	p, err := rc.conclude(d, nil)
	p.report.Record = rc.outcome(nil)
	return p, err
}

func (rc *recording) outcome(changes []txn.Change) RecordOutcome {
	switch changed := slices.ContainsFunc(changes, func(c txn.Change) bool { return c.Path == rc.path }); {
	case changed && rc.opts.undoing:
		return RecordRemoved
	case changed:
		return RecordWritten
	case rc.existed:
		return RecordKept
	}
	return RecordAbsent
}

// load reads the old record, if there is one.
func (rc *recording) load() (err error) {
	if rc.path, err = rc.disk.Resolve(rc.opts.Record, false); err != nil {
		return err
	}
	e, err := rc.disk.Get(rc.path)
	switch {
	case err != nil:
		return err
	case e.Kind == txn.Symlink:
		return errors.New("is a symbolic link, and not a record")
	case rc.disk.IsDir(rc.path):
		return errors.New("is a directory, and not a record")
	case !e.Exists():
		return nil
	}
	data, err := e.Read(nil)
	if err == nil {
		rc.old, err = record.Decode(data, rc.opts.MaxBinarySize)
	}
	if errors.Is(err, patch.ErrTooLarge) {
		err = fmt.Errorf("holds too much: %w", ErrBinaryTooLarge)
	}
	if err != nil {
		return err
	}
	file, err := e.Save()
	if rc.existed = true; err == nil {
		rc.weigh(file)
	}
	return err
}

// weigh limits a record that someone else could have written, so that it cannot have
// root do for them what they may not do themselves.
func (rc *recording) weigh(file *txn.Saved) {
	if file.UID > 0 && file.UID != os.Geteuid() {
		rc.stranger = file
	}
	if open := file.UID >= 0 && file.Mode&0o022 != 0; (open || rc.stranger != nil) && rc.old.Limit(file) {
		rc.warn(rc.opts.Record, "others can write to this record, so what it brings back gets the record's owner and group, "+
			"and no set-ID bits or attributes")
	}
}

// guard refuses patches that name the record, or lead its name elsewhere.
func (rc *recording) guard(d *draft) error {
	for _, s := range d.steps {
		isRecord := func(name string) bool {
			real, _ := d.tree.Resolve(name, false) // an unsafe name is not the record's
			return name == rc.path || real == rc.path
		}
		if !s.excluded && (s.source == rc.path || slices.ContainsFunc(s.names, isRecord)) {
			return s.fail(fmt.Errorf("%w: it is the record of this run", ErrUnsafeName))
		}
	}
	if real, _ := d.tree.Resolve(rc.opts.Record, false); real != rc.path && !rc.opts.undoing {
		return &FileError{Name: rc.opts.Record, Err: fmt.Errorf("%w: the patches change a symbolic link on the way to it", ErrUnsafeName)}
	}
	return nil
}

// finish adds the backups, the rejects and the new record to the final tree, and
// returns what turns the disk into it.
func (rc *recording) finish(ctx context.Context, d *draft) ([]txn.Change, error) {
	pairs, err := differences(ctx, rc.base, d.tree)
	if err == nil && (rc.opts.Backup || rc.opts.OnMisfit == Reject) {
		if err = rc.addSidecars(d, pathsOf(pairs)); err == nil {
			pairs, err = differences(ctx, rc.base, d.tree)
		}
	}
	if err != nil {
		return nil, err
	}
	next, err := describe(ctx, pairs)
	if err != nil {
		return nil, err
	}
	if err := rc.keep(ctx, d.tree, pairs); err != nil {
		return nil, err
	}
	if !rc.opts.undoing {
		pairs = append(pairs, pair{path: rc.path, after: overlay.New(txn.File, nil)})
	}
	if err := rc.noteDirs(next, pairs); err != nil {
		return nil, err
	}
	if !rc.opts.undoing {
		if err := rc.put(d.tree, next); err != nil {
			return nil, &FileError{Name: rc.opts.Record, Err: err}
		}
	}
	changes, err := d.tree.Changes()
	if err != nil || len(changes) == 0 {
		return nil, err
	}
	return append(changes, rc.dirChanges(d.tree, next, pairs)...), nil
}

// put enters the new record in the final tree.
func (rc *recording) put(final *overlay.Tree, next *record.Record) error {
	there, err := final.Get(rc.path)
	if err != nil {
		return err
	}
	obstacle, err := final.Obstacle(rc.path)
	switch {
	case err != nil:
		return err
	case there.Exists():
		return errors.New("cannot be the record: the run writes another file of that name")
	case obstacle != "":
		return errors.New("cannot be the record: " + obstacle)
	}
	data, err := next.Encode()
	final.Set(rc.path, overlay.New(txn.File, data).WithMode(0o600))
	return err
}

// reported returns the steps that a report shows, which is about the disk. A step of
// the patches whose file is not written is there already. A step of the old record
// shows if it writes a file that no patch is about.
func (rc *recording) reported(undone, d *draft, changes []txn.Change) []*step {
	written := map[string]bool{}
	for _, c := range changes {
		written[c.Path] = written[c.Path] || c.Dir == 0
	}
	paths := func(s *step) []string {
		real, _ := d.tree.Resolve(s.result.Name, false) // the source stands in for a name that leads nowhere now
		return slices.DeleteFunc([]string{s.source, s.result.Name, real}, func(path string) bool { return !written[path] })
	}
	patched := map[string]bool{}
	for _, s := range d.steps {
		for _, path := range paths(s) {
			patched[path] = patched[path] || !s.excluded
		}
		if rc.existed && s.result.Outcome == Applied && len(paths(s)) == 0 {
			s.result.Outcome = AlreadyApplied
			for i := range s.result.Hunks {
				s.result.Hunks[i].Outcome = AlreadyApplied
			}
		}
	}
	var steps []*step
	for _, s := range undone.steps {
		alone := slices.ContainsFunc(paths(s), func(path string) bool { return !patched[path] })
		if alone && len(s.Hunks) == 0 {
			s.result.Outcome = Applied // it may only be the mode, which is no part of the step
		}
		if alone || rc.opts.undoing {
			steps = append(steps, s)
		}
	}
	return append(steps, d.steps...)
}
