package myers

import (
	"context"

	"github.com/mkpatch/mkpatch/internal/lcs"
)

// Distance returns the fewest insertions and deletions that turn old into new.
// It costs at most what [Minimal] does, which can also be cancelled.
func Distance[T comparable](old, new []T) int {
	old, new = trimEnds(old, new)
	a, b, symbols := intern(old, new)
	// The only possible error is that of the context.
	common, _ := lcs.Length(context.Background(), a, b, symbols)
	return len(a) + len(b) - 2*common
}

// LCS returns a longest common subsequence of old and new, at the cost of
// [Minimal]. Its length alone is (len(old)+len(new)-Distance(old, new))/2.
func LCS[T comparable](old, new []T) []T {
	script, _ := Minimal(context.Background(), old, new)
	var common []T
	for _, e := range script {
		if e.Op == Equal {
			common = append(common, old[e.OldStart:e.OldEnd]...)
		}
	}
	return common
}

// trimEnds drops what a and b share at their ends, which no distance counts.
func trimEnds[T comparable](a, b []T) ([]T, []T) {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return a, b
}
