package gnu

import (
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/patch"
)

// An extent is how much of a file there is, or a diff says there is.
type extent int

const (
	filled extent = iota
	empty
	absent
)

func oldExtent(f *patch.File) extent {
	switch {
	case f.Op == patch.Create:
		return absent
	case f.Format == patch.Normal: // it has no way to say
		return filled
	case len(f.Hunks) > 0 && f.Hunks[0].OldStart == 0 && f.Hunks[0].OldLen() == 0,
		len(f.Hunks) == 0 && (blob.Matches(f.OldHash, nil) || f.Op == patch.Delete && f.Binary == nil):
		return empty
	}
	return filled
}

func newExtent(f *patch.File) extent {
	first := *f
	first.Hunks = f.Hunks[:min(len(f.Hunks), 1)]
	return oldExtent(first.Reverse())
}

// checkExtent looks for a diff that creates a file that is there, or removes one
// that is not. It reports whether to go on.
func (j *job) checkExtent() bool {
	from, to := oldExtent(j.diff), newExtent(j.diff)
	var would, which string
	switch exists := j.source.exists(); {
	case !exists && to != filled && from != absent:
		would, which = "delete", "does not exist"
	case exists && len(j.content) == 0 && to != filled && from != empty:
		would, which = "empty out", "is already empty"
	case len(j.content) > 0 && from == absent:
		would, which = "create", "already exists"
	default:
		return true
	}
	when := ""
	if j.reverse {
		when = ", when reversed,"
	}
	return j.askReverse("The next patch" + when + " would " + would + " the file " +
		j.quoting.quote(j.source.name) + ",\nwhich " + which + "!")
}

// askReverse tells why the diff seems to be reversed, and answers the
// questions of GNU patch as it does without a terminal. It reports whether to go
// on, and may have turned the diff round.
func (j *job) askReverse(finding string) bool {
	question, answer := "Assume -R?", "Assuming -R."
	if j.reverse {
		question, answer = "Ignore -R?", "Ignoring -R."
	}
	switch {
	case j.forward:
		j.say(quiet, "%s  Skipping patch.", finding)
	case j.force:
		j.say(normal, "%s  Applying it anyway.", finding)
		return true
	case j.batch:
		j.say(quiet, "%s  %s", finding, answer)
		j.diff, j.turned = j.diff.Reverse(), true
		return true
	default:
		j.say(quiet, "%s  %s [n] \nApply anyway? [n] ", finding, question)
		j.say(normal, "Skipping patch.")
	}
	return false
}

func (j *job) reversedFinding() string {
	if j.reverse {
		return "Unreversed patch detected!"
	}
	return "Reversed (or previously applied) patch detected!"
}
