package hunk

import "github.com/mkpatch/mkpatch/internal/lcs"

// group turns changes, given in bytes, into hunks with some lines around each.
// Changes share a hunk when their context would touch or overlap.
func group(old, new []byte, changes []lcs.Change, around int) []Hunk {
	var (
		hunks    []Hunk
		headings = headingFinder{text: old}
		// One array holds the runs of all hunks.
		runs = make([]Run, 0, 4*len(changes))
		// The hunk's runs start at runs[first].
		first int
		// line counts the lines of old[:counted].
		line, counted int
		// growth counts the lines added so far, less those removed.
		growth int
	)
	add := func(op Op, text []byte) {
		if len(text) > 0 {
			runs = append(runs, Run{Op: op, Text: text[:len(text):len(text)]})
		}
	}
	for i, c := range changes {
		if first == len(runs) {
			start := backLines(old, c.A0, around)
			line, counted = line+countLines(old[counted:start]), start
			hunks = append(hunks, Hunk{OldStart: line, NewStart: line + growth, Heading: headings.before(start)})
			add(Equal, old[start:c.A0])
		}
		add(Delete, old[c.A0:c.A1])
		add(Insert, new[c.B0:c.B1])
		growth += countLines(new[c.B0:c.B1]) - countLines(old[c.A0:c.A1])

		last := i == len(changes)-1
		gap := old[c.A1:]
		if !last {
			gap = old[c.A1:changes[i+1].A0]
		}
		end := skipLines(gap, 0, around)
		if !last && skipLines(gap, end, around) == len(gap) {
			add(Equal, gap)
			continue
		}
		add(Equal, gap[:end])
		hunks[len(hunks)-1].Runs, first = runs[first:len(runs):len(runs)], len(runs)
	}
	return hunks
}
