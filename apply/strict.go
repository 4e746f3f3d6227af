package apply

import (
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/patch"
)

// wholeRun is the name under which a report lists warnings that concern no one file
// and that [Options.Strict] has made a misfit.
const wholeRun = "the patch"

// refuseWarnings turns the warnings of a draft that fits into misfits.
func (pl *planner) refuseWarnings(d *draft) {
	if d.count(Refused) > 0 {
		return
	}
	if warnings := slices.Concat(pl.warnings, d.tree.Warnings()); len(warnings) > 0 {
		whole := &step{File: new(patch.File), attempt: &attempt{result: FileResult{Name: wholeRun}}, warnings: warnings}
		d.steps, pl.warnings = append(slices.Clip(d.steps), whole), nil
	}
	for _, s := range d.steps {
		if len(s.warnings) > 0 {
			s.refuse(Warned, strings.Join(s.warnings, "; "))
			s.warnings = nil
		}
	}
}

// refuseWarnings does the same for the warnings of a commit that has not taken place.
func (p *Plan) refuseWarnings(warnings []string) error {
	m := &MisfitError{Name: wholeRun, Cause: Warned, Text: strings.Join(warnings, "; ")}
	p.report.Files, p.report.Pending = append(p.report.Files, FileResult{Name: wholeRun, Outcome: Refused, Misfit: m}), false
	return p.report.err()
}
