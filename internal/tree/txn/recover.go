package txn

import (
	"context"
	"fmt"
	"io/fs"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

// An Outcome is what became of an unfinished run.
type Outcome int

// The outcomes of Recover.
const (
	Clean    Outcome = iota // there was no unfinished run
	Undone                  // the tree is as it was before that run
	Finished                // the tree is as that run meant to leave it
)

// A Recovery tells what Recover did.
type Recovery struct {
	Outcome Outcome
	// Edited lists the paths that were left alone, because someone else has
	// changed them in the middle of the switch or since.
	Edited []string
	// Kept lists the files that now hold the old content of such paths, where
	// it would otherwise be lost. They are the user's to remove.
	Kept []string
}

// Notes returns a line for each path in Edited and Kept.
func (r Recovery) Notes() []string {
	var notes []string
	for _, path := range r.Edited {
		notes = append(notes, printable.String(path)+": changed by someone else, and left as it is")
	}
	for _, path := range r.Kept {
		notes = append(notes, printable.String(path)+": holds old content that could not be put back")
	}
	return notes
}

// String returns a message for the user, with Notes on indented lines.
func (r Recovery) String() string {
	summary := [...]string{
		Clean:    "nothing to recover",
		Undone:   "recovered from an interrupted run: its changes were undone",
		Finished: "recovered from an interrupted run: its changes were complete, and are kept",
	}[r.Outcome]
	return strings.Join(append([]string{summary}, r.Notes()...), "\n  ")
}

// Unfinished reports whether a run has a journal in fsys, be it dead or still
// at work. It only reads.
func Unfinished(fsys fs.FS) (bool, error) {
	path, err := findJournal(fsys)
	if err != nil {
		return false, failed(".", "look for a journal", err)
	}
	return path != "", nil
}

// Recover makes the tree whole if a run died in it. That run is undone unless
// no file is left to switch. Once begun, a recovery is not cancelled. Its
// errors, other than that of ctx, are ErrUnfinished.
func (t *Tree) Recover(ctx context.Context) (Recovery, error) {
	path, err := findJournal(t.top.root.FS())
	if err != nil || path == "" {
		return Recovery{}, failed(t.top.root.Name(), "look for a journal", err)
	}
	if err := ctx.Err(); err != nil {
		return Recovery{}, err
	}
	report, err := t.recoverFrom(path)
	if err != nil {
		return report, fmt.Errorf("%w: %w", ErrUnfinished, err)
	}
	return report, nil
}

func (t *Tree) recoverFrom(path string) (Recovery, error) {
	j, rec, err := openJournal(t.top, path)
	if err != nil {
		return Recovery{}, err
	}
	r := t.newRun(j, rec)
	defer r.close()
	if err := r.adoptJournal(); err != nil {
		return Recovery{}, err
	}
	report, err := r.finishOrUndo()
	if err != nil {
		return report, err
	}
	return report, r.cleanUp()
}

// adoptJournal makes a dead run's journal safe to act on and to write to.
func (r *run) adoptJournal() error {
	if r.state == stateMixed {
		if err := r.journal.unshare(r.record); err != nil {
			return failed(r.journal.path(), "copy the journal", err)
		}
	}
	// That run may not have synced its last state.
	return r.syncJournalAndDir()
}

func (r *run) finishOrUndo() (Recovery, error) {
	switch r.state {
	case stateOld:
		return Recovery{Outcome: Undone}, nil
	case stateNew:
		return Recovery{Outcome: Finished}, nil
	default:
	}
	if complete, edited := r.progress(); complete {
		return Recovery{Outcome: Finished, Edited: edited}, r.enter(stateNew)
	}
	return r.undo()
}
