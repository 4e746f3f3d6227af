package match

import (
	"cmp"
	"maps"
	"slices"

	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// ClosestStart lets the pattern's lines vote for the line at which it starts,
// each with its weight. A common line votes only near the expected place.
func (ix *Index) ClosestStart(p *Pattern, near int) (start int, ok bool) {
	const ballots = 16
	votes := map[int]float64{}
	for i, hash := range p.Hashes {
		lines := ix.Where(hash)
		mid, _ := slices.BinarySearch(lines, int32(min(near+i, ix.Len())))
		w := ix.weight(p, i)
		for _, line := range lines[max(mid-ballots/2, 0):min(mid+ballots/2, len(lines))] {
			if w > 0 {
				votes[int(line)-i] += w
			}
		}
	}
	if len(votes) == 0 {
		return 0, false
	}
	return slices.MaxFunc(slices.Collect(maps.Keys(votes)), func(a, b int) int {
		return cmp.Or(cmp.Compare(votes[a], votes[b]), cmp.Compare(abs(b-near), abs(a-near)), cmp.Compare(b, a))
	}), true
}

// weight returns what it proves that line i of a pattern matches.
func (ix *Index) weight(p *Pattern, i int) float64 {
	if !stanza.Wordy(p.Lines[i]) {
		return 0
	}
	return 1 / float64(max(len(ix.Where(p.Hashes[i])), 1))
}

func abs(n int) int { return max(n, -n) }
