package edit

import (
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/edit/place"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
)

// A cluster is hunks that lie close together, and the bytes that they span.
type cluster struct {
	hunks    []hunk.Hunk
	from, to int64
}

// stated is [place.Stated] for large content. It loads one cluster of hunks at a
// time, with a margin of so many bytes and one line more on each side. If agrees is
// not nil, it has to accept each such text and its hunks.
func (ed *largeEditor) stated(hunks []hunk.Hunk, margin int64, agrees func([]byte, []hunk.Hunk) bool) (splices []match.Splice, ok bool) {
	old := ed.content
	all, ok := clusters(old, hunks)
	var text []byte
	for _, c := range all {
		from := old.Back(max(c.from-margin, 0), 2)
		to, _ := old.Skip(min(c.to+margin, old.Size()), 1)
		var err error
		if text, err = old.Load(text, from, to); err != nil {
			return nil, false
		}
		// Lines are now counted from the start of the text, on both sides.
		first, above := c.hunks[0], lines.Count(text[:c.from-from])
		near := slices.Clone(c.hunks)
		for i := range near {
			near[i].OldStart += above - first.OldStart
			near[i].NewStart += above - first.NewStart
		}
		placed, fits := place.Stated(text, near)
		if !fits || agrees != nil && !agrees(text, near) {
			return nil, false
		}
		for _, s := range placed.Splices {
			splices = append(splices, match.Splice{Start: s.Start + int(from), End: s.End + int(from), Text: s.Text})
		}
	}
	return splices, ok
}

// clusters finds the stated lines of the hunks. It reports false, and returns none,
// if they are out of order or the old lines of one are not there.
func clusters(old *paged.Reader, hunks []hunk.Hunk) (all []cluster, ok bool) {
	line, at := 0, int64(0)
	for i, h := range hunks {
		from, found := old.Skip(at, h.OldStart-line)
		if !found || h.OldStart < line || len(h.Runs) == 0 {
			return nil, false
		}
		line, at = h.OldStart+h.OldLen(), from
		for _, r := range h.Runs {
			if r.Op == hunk.Insert {
				continue
			}
			if !old.Holds(at, r.Text) {
				return nil, false
			}
			at += int64(len(r.Text))
		}
		// Hunks that touch have to be looked at together.
		if n := len(all) - 1; n >= 0 && (from == all[n].to || at-all[n].from < 2*neighbourhood()) {
			all[n].hunks, all[n].to = hunks[i-len(all[n].hunks):i+1], at
		} else {
			all = append(all, cluster{hunks[i : i+1], from, at})
		}
	}
	return all, true
}
