package myers

import (
	"context"
	"math"

	"github.com/mkpatch/mkpatch/internal/engine/levenshtein"
)

// Levenshtein returns the fewest insertions, deletions and substitutions that
// turn old into new. It needs linear memory, and for n elements at a distance
// of d a small multiple of n*(1+d/64) steps. To bound that, use
// [LevenshteinWithin]; to cancel it, use [Align].
func Levenshtein[T comparable](old, new []T) int {
	d, _ := LevenshteinWithin(old, new, math.MaxInt)
	return d
}

// LevenshteinWithin is [Levenshtein] with a cut-off: if the distance is above
// limit, it gives up as soon as that is certain and returns limit+1 and false.
func LevenshteinWithin[T comparable](old, new []T, limit int) (distance int, ok bool) {
	short, long := trimEnds(old, new)
	if len(short) > len(long) {
		short, long = long, short
	}
	switch {
	case len(long)-len(short) > limit:
		return limit + 1, false
	case len(short) <= levenshtein.Height:
		distance = levenshtein.Short(short, long)
	default:
		a, b, symbols := intern(short, long)
		distance = levenshtein.Distance(a, b, symbols, limit)
	}
	if distance > limit {
		return limit + 1, false
	}
	return distance, true
}

// Align returns a script whose insertions, deletions and substitutions are as
// few as [Levenshtein] counts. It needs linear memory and takes a few times as
// long. It fails only if ctx ends.
func Align[T comparable](ctx context.Context, old, new []T) (Script, error) {
	a, b, symbols := intern(old, new)
	var gaps gapList
	if err := levenshtein.Align(ctx, a, b, symbols, gaps.keep); err != nil {
		return nil, err
	}
	return withSubstitutions(gaps.script(len(old), len(new))), nil
}

// withSubstitutions pairs off the deleted and inserted elements of each change.
// It reuses the memory of script.
func withSubstitutions(script Script) Script {
	out := script[:0]
	for _, e := range script {
		if e.Op != Insert || len(out) == 0 || out[len(out)-1].Op != Delete {
			out = append(out, e)
			continue
		}
		deleted := out[len(out)-1]
		n := min(deleted.OldEnd-deleted.OldStart, e.NewEnd-e.NewStart)
		x, y := deleted.OldStart+n, e.NewStart+n
		out[len(out)-1] = Edit{Substitute, deleted.OldStart, x, e.NewStart, y}
		if x < e.OldEnd {
			out = append(out, Edit{Delete, x, e.OldEnd, y, y})
		} else if y < e.NewEnd {
			out = append(out, Edit{Insert, x, x, y, e.NewEnd})
		}
	}
	return out
}
