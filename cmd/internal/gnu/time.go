package gnu

import (
	"strings"
	"time"
)

// dateLayouts are the ways in which diff, CVS, Subversion and Mercurial write
// dates. Each also takes fractions of a second.
var dateLayouts = []string{
	"2006-01-02 15:04:05", "2006-01-02T15:04:05", "2006/01/02 15:04:05",
	"Mon Jan 2 15:04:05 2006", "2 Jan 2006 15:04:05", "Mon, 2 Jan 2006 15:04:05",
}

// parseDate reads the date of a header line. It returns the zero Time if there
// is none.
func parseDate(label string, zone *time.Location) time.Time {
	label, _, _ = strings.Cut(label, "\t") // CVS adds a revision
	label = strings.Join(strings.Fields(label), " ")
	for _, layout := range dateLayouts {
		for _, offset := range []string{"", " -0700", " Z07:00", "Z07:00", " MST"} {
			if t, err := time.ParseInLocation(layout+offset, label, zone); err == nil {
				return t
			}
		}
	}
	return time.Time{}
}

// newTime returns the time that -Z or -T gives the patched file, if any.
func (j *job) newTime() time.Time {
	if j.zone == nil {
		return time.Time{}
	}
	old, new := parseDate(j.diff.OldVersion, j.zone), parseDate(j.diff.NewVersion, j.zone)
	if new.IsZero() || j.force {
		return new
	}
	current := j.source.entry.ModTime
	if info := j.tree.stat(j.source.path); current.IsZero() && info != nil {
		current = info.ModTime()
	}
	mismatch := "contents"
	if j.source.exists() && oldExtent(j.diff) != absent && !old.IsZero() && !old.Equal(current) {
		mismatch = "time"
	} else if !j.inexact {
		return new
	}
	if !j.dryRun {
		j.say(quiet, "Not setting time of file %s (%s mismatch)", j.quoting.quote(j.dest.name), mismatch)
	}
	return time.Time{}
}
