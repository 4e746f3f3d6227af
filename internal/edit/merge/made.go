package merge

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// SeemsMade reports whether the text, at about one of the starts, is as a run that needed
// fuzz for p would have left it: what each change adds stands between the two lines that
// it has beside it in the hunk, and most of what it removes is gone. That is too little to
// call the hunk applied, but markers would spoil the work of that run.
func (a Alignment) SeemsMade(ix *match.Index, p *match.Pattern, starts []int) bool {
	removed, left := 0, 0
	for _, b := range p.Blocks {
		for i := b.From; i < b.To; i++ {
			if stanza.Wordy(p.Lines[i]) && !bytes.Contains(b.Added, p.Lines[i]) {
				if removed++; a.at[i] >= 0 {
					left++
				}
			}
		}
	}
	return (removed == 0 || 2*left < removed) && slices.ContainsFunc(starts, func(start int) bool { return hasChanges(ix, p, start) })
}

func hasChanges(ix *match.Index, p *match.Pattern, start int) bool {
	shift := start // of the text against the old side
	for _, b := range p.Blocks {
		from, to := max(b.From-1, 0), min(b.To+1, len(p.Lines))
		_, made := sides(p, from, to, []match.Block{b})
		at, n := standsNear(ix, made, from+shift)
		if at < 0 {
			return false
		}
		shift = at + n - to
	}
	return true
}

// standsNear returns where some lines stand, within a few of near, and their number.
// The place is -1 if they do not.
func standsNear(ix *match.Index, some []byte, near int) (at, n int) {
	var hashes []uint64
	for line := range bytes.Lines(some) {
		hashes = append(hashes, ix.Fold.Hash(line))
	}
	for at := max(near-match.UsualContext, 0); at <= min(near+match.UsualContext, ix.Len()-len(hashes)); at++ {
		if slices.Equal(ix.Hashes[at:at+len(hashes)], hashes) {
			return at, len(hashes)
		}
	}
	return -1, 0
}
