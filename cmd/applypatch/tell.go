package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/cmd/internal/outcome"
	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/patch"
)

// tell reports how the run ended. The exit code speaks of the tree, so a report
// that cannot be written does not change it.
func (c *config) tell(cmd *cli.Command, report *apply.Report, err error) {
	if report != nil {
		report.Warnings = append(report.Warnings, c.warnings...)
	}
	outcome.NameFlags(report)
	exit := outcome.Exit(err)
	var lost error
	switch {
	case c.json:
		lost = outcome.WriteJSON(os.Stdout, report, err)
	case c.quiet || c.stat || report == nil:
	case c.refresh:
		lost = c.listRewritten(report)
	case exit == cli.OK || exit == cli.No && c.opts.OnMisfit != apply.Refuse && !refusesToUndo(report):
		lost = c.list(report)
	}
	if lost != nil {
		cmd.Say("warning: the report is lost: " + lost.Error())
	}
	outcome.Notices(cmd, report)
	switch exit {
	case cli.Trouble:
		outcome.Trouble(cmd, err)
	case cli.No:
		c.tellMisfits(cmd, report)
	}
}

func (c *config) tellMisfits(cmd *cli.Command, report *apply.Report) {
	misfits := report.Misfits()
	suffix := ""
	undoing := refusesToUndo(report)
	if c.opts.OnMisfit == apply.Refuse || undoing {
		suffix = "; nothing was changed"
	}
	shown, later := misfits, []string(nil)
	if c.opts.OnMisfit == apply.Refuse {
		shown, later = firstOfEachFile(misfits)
	}
	for _, m := range shown {
		outcome.Misfit(cmd, m, suffix)
	}
	if len(later) > 1 {
		later[0] += fmt.Sprintf(" and %d more", len(later)-1)
	}
	if len(later) > 0 {
		cmd.Say("later changes to the same files do not fit either, perhaps only for that reason: in " + later[0])
	}
	inHunk := slices.ContainsFunc(misfits, func(m *apply.MisfitError) bool { return m.Hunk > 0 })
	switch {
	case c.opts.OnMisfit != apply.Refuse || undoing:
	case inHunk && (c.base != "" || c.refresh):
		c.adviseMerge()
	case inHunk:
		outcome.Detail("use --merge to write conflict markers, or --reject to apply the rest")
	case slices.ContainsFunc(misfits, func(m *apply.MisfitError) bool { return m.Cause == apply.PartlyApplied }):
		outcome.Detail("use --reject to apply the rest")
	}
}

// firstOfEachFile returns, for each file, the misfits of the first patch that has any.
// The later patches that fail on it most often build on that one, so they are only named.
func firstOfEachFile(misfits []*apply.MisfitError) (first []*apply.MisfitError, later []string) {
	culprit := map[string]string{}
	for _, m := range misfits {
		if name, known := culprit[m.Name]; !known || name == m.Patch || m.Patch == "" {
			culprit[m.Name], first = m.Patch, append(first, m)
		} else {
			later = append(later, m.Patch)
		}
	}
	return first, slices.Compact(later)
}

// refusesToUndo reports whether a record does not fit, which no flag overrides.
func refusesToUndo(report *apply.Report) bool {
	return slices.ContainsFunc(report.Files, func(f apply.FileResult) bool { return f.Undone && f.Outcome == apply.Refused })
}

// list prints a line for each file, and one for each hunk that was not as stated.
func (c *config) list(report *apply.Report) error {
	out := bufio.NewWriter(os.Stdout)
	if c.output == "-" {
		out = bufio.NewWriter(os.Stderr)
	}
	if c.recover && report.Recovery == "" {
		fmt.Fprintln(out, "nothing to recover")
	}
	if c.undo != "" && report.Record == apply.RecordAbsent {
		fmt.Fprintln(out, printable.String("nothing to undo: there is no record "+c.undo))
	}
	for _, f := range report.Files {
		if f.Outcome != apply.Refused {
			fmt.Fprintln(out, printable.String(c.describe(f)))
			listHunks(out, f)
		}
	}
	return out.Flush()
}

var verbs = map[patch.Op]struct{ would, did string }{
	patch.Modify: {"would patch", "patched"},
	patch.Create: {"would create", "created"},
	patch.Delete: {"would delete", "deleted"},
	patch.Rename: {"would rename", "renamed"},
	patch.Copy:   {"would copy", "copied"},
}

func (c *config) describe(f apply.FileResult) string {
	words := verbs[f.Op]
	if f.Undone && (f.Op == patch.Modify || f.Op == patch.Create) {
		words.would, words.did = "would restore", "restored"
	}
	verb, name := words.did, f.Name
	if c.opts.DryRun {
		verb = words.would
	}
	if f.From != "" {
		name = f.From + " to " + name
	}
	switch {
	case f.Outcome == apply.Excluded:
		return "skipped " + f.Name
	case f.Outcome == apply.AlreadyApplied && (c.opts.Reverse || f.Undone):
		return "already reversed: " + f.Name
	case f.Outcome == apply.AlreadyApplied:
		return "already applied: " + f.Name
	case f.Outcome == apply.Conflict:
		return verb + " " + name + ", with conflicts"
	case f.Outcome == apply.Rejected && f.Misfit != nil:
		return "rejected " + f.Name + " to " + f.Name + ".rej"
	case f.Outcome == apply.Rejected:
		return verb + " " + name + ", with rejects in " + f.Name + ".rej"
	}
	return verb + " " + name
}

func listHunks(w io.Writer, f apply.FileResult) {
	for i, h := range f.Hunks {
		var notes []string
		note := func(holds bool, text string) {
			if holds {
				notes = append(notes, text)
			}
		}
		if h.Outcome != apply.Applied && h.Outcome != apply.AlreadyApplied {
			continue
		}
		note(h.Outcome == apply.AlreadyApplied && f.Outcome != apply.AlreadyApplied, "already applied")
		note(h.Offset != 0, fmt.Sprintf("offset %+d", h.Offset))
		note(h.Fuzz != 0, "fuzz "+strconv.Itoa(h.Fuzz))
		note(h.Split, "block by block")
		note(h.Adapted, "line ends adapted")
		if len(notes) > 0 {
			fmt.Fprintf(w, "  hunk %d at line %d: %s\n", i+1, h.Line, strings.Join(notes, ", "))
		}
	}
}
