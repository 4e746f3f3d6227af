package myers

import "context"

// Distance returns the fewest insertions and deletions that turn old into new.
// It costs what [Minimal] does, which can also be cancelled.
func Distance[T comparable](old, new []T) int {
	d := 0
	for _, e := range shortest(trimEnds(old, new)) {
		if e.Op != Equal {
			d += e.OldEnd - e.OldStart + e.NewEnd - e.NewStart
		}
	}
	return d
}

func shortest[T comparable](old, new []T) Script {
	// The only possible error is that of the context.
	script, _ := Minimal(context.Background(), old, new)
	return script
}

// LCS returns a longest common subsequence of old and new, at the cost of
// [Minimal]. Its length alone is (len(old)+len(new)-Distance(old, new))/2.
func LCS[T comparable](old, new []T) []T {
	var common []T
	for _, e := range shortest(old, new) {
		if e.Op == Equal {
			common = append(common, old[e.OldStart:e.OldEnd]...)
		}
	}
	return common
}

// trimEnds drops what a and b share at their ends, which no distance counts.
func trimEnds[T comparable](a, b []T) ([]T, []T) {
	head, tail := sharedEnds(a, b)
	return a[head : len(a)-tail], b[head : len(b)-tail]
}
