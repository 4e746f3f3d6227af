package similar

import (
	"cmp"
	"maps"
	"slices"

	"github.com/zeebo/xxh3"
)

const (
	sketchSize = 128
	// maxHolders is the number of files beyond which a feature says nothing
	// about any of them, like a line of a licence.
	maxHolders = 16
	// maxCandidates is the number of files that Candidates offers.
	maxCandidates = 4
)

// A Sketch is a small sample of a file's features. It keeps the pieces with the
// lowest hashes, so files that share content also share samples (Broder's
// min-wise hashing).
type Sketch []uint32

// NewSketch samples a file by its pieces and its base name.
func NewSketch(base string, pieces Pieces) Sketch {
	s := Sketch{uint32(xxh3.HashString(base))}
	for i := 0; i < len(pieces) && len(s) < sketchSize; i++ {
		if i == 0 || pieces[i] != pieces[i-1] {
			s = append(s, uint32(pieces[i]>>8))
		}
	}
	return s
}

// An Index lists, for each feature, the files that hold it.
type Index struct {
	holders map[uint32][]int32
}

// NewIndex indexes files by their sketches, and numbers them in that order.
func NewIndex(sketches []Sketch) *Index {
	x := &Index{holders: map[uint32][]int32{}}
	for i, s := range sketches {
		for _, feature := range s {
			x.holders[feature] = append(x.holders[feature], int32(i))
		}
	}
	return x
}

// Candidates returns the few files that are most likely to resemble s, among
// those that pass fit. Its time does not depend on the size of the index.
//
// Where many files are alike, those numbered close to near are offered, so that
// not all look-ups end at the same few.
func (x *Index) Candidates(s Sketch, near int, fit func(file int) bool) []int {
	votes := map[int]int{}
	var common []int32 // the holders of the rarest feature that has too many
	for _, feature := range s {
		holders := x.holders[feature]
		if len(holders) > maxHolders {
			if common == nil || len(holders) < len(common) {
				common = holders
			}
			continue
		}
		for _, file := range holders {
			votes[int(file)] += 2 * maxHolders / len(holders)
		}
	}
	if common != nil {
		at, _ := slices.BinarySearch(common, int32(near))
		for _, file := range common[max(at-1, 0):min(at+2, len(common))] {
			votes[int(file)]++
		}
	}
	maps.DeleteFunc(votes, func(file, _ int) bool { return !fit(file) })
	best := slices.SortedFunc(maps.Keys(votes), func(a, b int) int {
		return cmp.Or(votes[b]-votes[a], a-b)
	})
	return best[:min(len(best), maxCandidates)]
}
