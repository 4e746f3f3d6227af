package match

import (
	"cmp"
	"maps"
	"slices"
	"unicode/utf8"
)

// ClosestStart lets the pattern's lines vote for the line at which it starts,
// each with its weight. A common line votes only near the expected place.
func (ix *Index) ClosestStart(p *Pattern, near int) (start int, ok bool) {
	const ballots = 16
	votes := map[int]float64{}
	for i, hash := range p.Hashes {
		lines := ix.Where(hash)
		mid, _ := slices.BinarySearch(lines, int32(min(near+i, ix.Len())))
		w := ix.Weight(p, i)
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

// Significant reports whether a line is more than blanks and punctuation.
func Significant(line []byte) bool {
	return slices.ContainsFunc(line, func(c byte) bool {
		return IsLetter(c) || '0' <= c && c <= '9' || c >= utf8.RuneSelf
	})
}

func IsLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

// Weight returns what it proves that line i of a pattern matches.
func (ix *Index) Weight(p *Pattern, i int) float64 {
	if !Significant(p.Lines[i]) {
		return 0
	}
	return 1 / float64(max(len(ix.Where(p.Hashes[i])), 1))
}

func abs(n int) int { return max(n, -n) }
