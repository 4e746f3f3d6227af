package apply

import (
	"errors"
	"strings"

	"github.com/mkpatch/mkpatch/patch"
)

// A Report tells what a run did, or what a plan would do. It is also the JSON
// that the commands print. Being for people, it counts lines and hunks from 1.
type Report struct {
	// Changed says that this run has changed the tree.
	Changed bool `json:"changed"`
	// Pending says that there are changes which fit and have not been made, as
	// after a dry run.
	Pending bool `json:"pending"`
	// Reversed says that the patches were taken backwards.
	Reversed bool `json:"reversed"`
	// Recovery tells what was done about an earlier run that did not finish. It
	// is empty if there was none.
	Recovery string `json:"recovery,omitempty"`
	// Record tells what the plan does with the file that [Options.Record] names.
	Record RecordOutcome `json:"record,omitempty"`
	// Rewritten names the patch files that [Refresh] rewrites. Changed and Pending
	// then speak of those, and not of the tree.
	Rewritten []string `json:"rewritten,omitempty"`
	// Files has an element for each file of each patch, in the order of the work.
	Files    []FileResult `json:"files"`
	Warnings []string     `json:"warnings"`
}

func newReport() *Report { return &Report{Files: []FileResult{}, Warnings: []string{}} }

// An Outcome is what a plan does with a file or a hunk. Whether the plan was
// carried out is for [Report.Changed] to say.
type Outcome string

// The outcomes.
const (
	Applied        Outcome = "applied"
	AlreadyApplied Outcome = "already-applied"
	Refused        Outcome = "refused"
	Rejected       Outcome = "rejected" // it, or some of it, is in NAME.rej
	Conflict       Outcome = "conflict" // it, or some of it, is between conflict markers
	Excluded       Outcome = "excluded"
)

// A FileResult tells of the change to one file.
type FileResult struct {
	// Name is the stripped name. From is that of the source of a rename or copy.
	Name    string       `json:"name"`
	From    string       `json:"from,omitempty"`
	Op      patch.Op     `json:"op"`
	Outcome Outcome      `json:"outcome"`
	Hunks   []HunkResult `json:"hunks,omitempty"`
	// Misfit is set if the trouble is with the file as a whole.
	Misfit *MisfitError `json:"misfit,omitempty"`
	// Patch says which patch of a series holds the change: its Name, or "patch 2" if
	// it has none, or "commit 3 (SUBJECT) of NAME". It is empty for a lone patch
	// without a name.
	Patch string `json:"patch,omitempty"`
	// Undone says that the change is none of the patches', but takes back what a
	// record holds. Op is then Delete for a file that was created, and so on.
	Undone bool `json:"undone,omitempty"`
}

// A HunkResult tells of one hunk.
type HunkResult struct {
	Outcome Outcome `json:"outcome"`
	// Line is where the hunk starts in the file as it was, and Offset how far
	// that is from the line that the hunk states.
	Line   int `json:"line"`
	Offset int `json:"offset"`
	// Fuzz is the number of outer context lines that did not have to match.
	Fuzz int `json:"fuzz"`
	// Split says that the hunk was placed block by block.
	Split bool `json:"split,omitempty"`
	// Adapted says that the added lines took the file's line ends.
	Adapted bool         `json:"adapted,omitempty"`
	Misfit  *MisfitError `json:"misfit,omitempty"`
}

// Misfits returns everything that does not fit, in order.
func (r *Report) Misfits() []*MisfitError {
	var all []*MisfitError
	for _, f := range r.Files {
		all = append(all, f.misfits()...)
	}
	return all
}

func (f FileResult) misfits() []*MisfitError {
	var all []*MisfitError
	if f.Misfit != nil {
		all = append(all, f.Misfit)
	}
	for _, h := range f.Hunks {
		if h.Misfit != nil {
			all = append(all, h.Misfit)
		}
	}
	return all
}

func (r *Report) err() error {
	var errs []error
	for _, m := range r.Misfits() {
		errs = append(errs, m)
	}
	return errors.Join(errs...)
}

// rename shows the one file of a run under another name, in the report and in
// the run's error, which it returns.
func (r *Report) rename(from, to string, err error) error {
	for i := range r.Files {
		if r.Files[i].Name == from {
			r.Files[i].Name = to
		}
	}
	for _, m := range r.Misfits() {
		m.Name = to
	}
	for i, w := range r.Warnings {
		if text, ok := strings.CutPrefix(w, from+": "); ok {
			r.Warnings[i] = to + ": " + text
		}
	}
	if e, ok := errors.AsType[*FileError](err); ok && e.Name == from {
		e.Name = to
	}
	return err
}
