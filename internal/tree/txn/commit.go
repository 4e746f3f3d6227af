package txn

import (
	"context"
	"fmt"
	"math/rand/v2"
)

// Commit makes all of the changes, or none. They may come in any order, one
// for each path. Missing directories are made, and those that the changes
// empty are removed.
//
// Without an error the tree is the new one. Trouble after the point of no
// return is therefore a warning, as is metadata that could not be kept. With an
// error, a cancelled ctx included, the tree is the old one, unless the error is
// ErrUnfinished.
func (t *Tree) Commit(ctx context.Context, changes []Change) (warnings []string, err error) {
	steps, err := layOut(t.top, changes)
	if err != nil || len(steps) == 0 {
		return nil, err
	}
	if err := t.refuseUnfinished(); err != nil {
		return nil, err
	}
	rec := &record{state: stateOld, id: fmt.Sprintf("%0*x", idLength, rand.Uint64()), steps: steps}
	nameTemps(rec.id, steps)
	j, err := createJournal(t.top, steps)
	if err != nil {
		return nil, err
	}
	r := t.newRun(j, rec)
	defer r.close()
	if err := r.prepare(ctx); err != nil {
		return nil, r.abort(err)
	}
	if warnings = r.warnings.list(); t.strict && len(warnings) > 0 {
		return warnings, r.abort(ErrWarned)
	}
	if err := r.switchOver(ctx); err != nil {
		return nil, r.rollBack(err)
	}
	warnings = r.warnings.list()
	if err := r.cleanUp(); err != nil {
		warnings = append(warnings, fmt.Sprintf("%v; the next run will clean up", err))
	}
	return warnings, nil
}

func (t *Tree) refuseUnfinished() error {
	unfinished, err := Unfinished(t.top.root.FS())
	if unfinished {
		return ErrUnfinished
	}
	return err
}

// prepare does all that can be done without touching the user's files.
func (r *run) prepare(ctx context.Context) error {
	// The list of steps goes first, so that no staged file is ever unrecorded.
	if err := r.journal.append(r.head()); err != nil {
		return err
	}
	if err := r.syncJournalAndDir(); err != nil {
		return err
	}
	if err := r.stageAll(ctx); err != nil {
		return err
	}
	if err := r.journal.append(r.tail()); err != nil {
		return err
	}
	if err := r.syncer.flush(); err != nil {
		return err
	}
	if err := r.syncJournal(); err != nil {
		return err
	}
	// Each file is checked again as it is switched. This pass keeps readers
	// from seeing part of a change that was bound to be undone.
	return r.inParallel(ctx, r.only(opRemove, opEdit, opReplace), (*worker).verifyEarly)
}

// abort cleans up after a run that failed for reason, once the tree is the old one.
func (r *run) abort(reason error) error {
	if err := r.cleanUp(); err != nil {
		return fmt.Errorf("%w; temporary files are left for the next run to remove (%s)", reason, err.Error())
	}
	return reason
}

// rollBack undoes the switch after reason has stopped it.
func (r *run) rollBack(reason error) error {
	var err error
	if r.state == stateNew {
		// It is not known whether that state has reached the disk.
		err = r.enter(stateMixed)
	}
	var report Recovery
	if err == nil {
		report, err = r.undo()
	}
	if err != nil {
		return fmt.Errorf("%w; %w, since undoing it failed too (%s)", reason, ErrUnfinished, err.Error())
	}
	for _, note := range report.Notes() {
		reason = fmt.Errorf("%w\n  %s", reason, note)
	}
	return r.abort(reason)
}
