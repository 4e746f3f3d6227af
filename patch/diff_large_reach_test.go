package patch

import (
	"slices"
	"testing"

	"github.com/mkpatch/mkpatch/internal/engine/gaps"
)

func TestWhatADeltaCannotReachIsAGap(t *testing.T) {
	gap := func(a, b, c, d int64) gaps.Gap {
		return gaps.Gap{From: gaps.Point{Old: a, New: b}, To: gaps.Point{Old: c, New: d}}
	}
	found, end := []gaps.Gap{gap(10, 10, 12, 20), gap(52, 60, 60, 61)}, gaps.Point{Old: 99, New: 100}
	for reach, want := range map[int64][]gaps.Gap{
		100: found,
		90:  {found[0], found[1], gap(89, 90, 99, 100)},
		30:  {found[0], gap(22, 30, 99, 100)},
		15:  {found[0], gap(12, 20, 99, 100)},
		5:   {gap(5, 5, 99, 100)},
	} {
		if got := withinReach(found, end, reach); !slices.Equal(got, want) {
			t.Errorf("reach %d: got %v, want %v", reach, got, want)
		}
	}
}
