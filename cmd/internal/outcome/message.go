package outcome

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/cli"
	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/internal/sys/same"
)

// Notices tells on stderr of a recovery and of the warnings. The report may be nil.
func Notices(cmd *cli.Command, report *apply.Report) {
	if report == nil {
		return
	}
	if report.Recovery != "" {
		cmd.Say(report.Recovery)
	}
	for _, w := range report.Warnings {
		cmd.Say("warning: " + w)
	}
}

// Misfit tells on stderr what does not fit, where, and what may help. The suffix
// is added to the first line.
func Misfit(cmd *cli.Command, m *apply.MisfitError, suffix string) {
	cmd.Say(m.Name + ": " + m.Text + suffix)
	if m.Patch != "" {
		Detail("in " + m.Patch)
	}
	switch d := m.Difference; {
	case d != nil && m.Line > 0:
		Detail(fmt.Sprintf("closest at line %d, where line %d differs:", m.Line, d.Line))
		Lines("patch:", "file:", d)
	case d != nil:
		Detail(fmt.Sprintf("line %d differs:", d.Line))
		Lines("patch:", "file:", d)
	case m.Line > 0 && len(m.Places) == 0:
		Detail(fmt.Sprintf("closest at line %d", m.Line))
	}
	if m.Hint != "" {
		Detail(m.Hint)
	}
}

// Detail adds a line to the last message.
func Detail(text string) { fmt.Fprintf(os.Stderr, "  %s\n", printable.String(text)) }

// Lines shows the two sides of a difference, one above the other. A plain line
// end is left out unless only one side has it.
func Lines(wantLabel, gotLabel string, d *apply.Difference) {
	want, got := d.Want, d.Got
	if want == "" || got == "" || strings.HasSuffix(want, "\n") == strings.HasSuffix(got, "\n") {
		want, got = strings.TrimSuffix(want, "\n"), strings.TrimSuffix(got, "\n")
	}
	want, got = nearDifference(want, got)
	show := func(label, text, whole string) {
		if text = printable.Quote(text); whole == "" {
			text = "(no more lines)"
		}
		fmt.Fprintf(os.Stderr, "    %-*s %s\n", max(len(wantLabel), len(gotLabel)), label, text)
	}
	show(wantLabel, want, d.Want)
	show(gotLabel, got, d.Got)
}

// nearDifference cuts off the start of two long lines, so that what differs shows.
func nearDifference(a, b string) (string, string) {
	const far, lead = 120, 40
	n := same.Start([]byte(a), []byte(b))
	if n < far {
		return a, b
	}
	for n -= lead; n > 0 && !utf8.RuneStart(a[n]); {
		n--
	}
	return "..." + a[n:], "..." + b[n:]
}

// Trouble tells on stderr of an error that is no misfit, and of the way on.
func Trouble(cmd *cli.Command, err error) {
	first, more, _ := strings.Cut(errorText(err), "\n  ")
	if first == err.Error() {
		cmd.Fail(err)
	} else {
		cmd.Say(first)
	}
	for line := range strings.Lines(more) {
		Detail(strings.TrimSpace(line))
	}
	switch {
	case errors.Is(err, apply.ErrNotCarried):
		Detail("make the patch with mkpatch or git diff --binary, or skip the file with --exclude")
	case errors.Is(err, apply.ErrBinaryTooLarge):
		Detail("--max-binary-size raises the limit")
	}
}
