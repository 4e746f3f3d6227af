package lcs

import "context"

// A Sample stands for the content at one place. Samples are picked by content,
// so that two sequences are sampled alike wherever they are alike.
type Sample struct {
	Hash uint64
	At   int
}

// An Anchor is a place on each side where the two probably agree. Only hashes
// were compared, so the caller has to check.
type Anchor struct{ A, B int }

// repeatDistance is how many samples apart equal ones have to be. Content that
// repeats sooner does not tell which of its repeats belong together.
const repeatDistance = 32

// Align compares two lists of samples, each of which covers span places,
// and returns where they match. The anchors ascend on both sides.
func Align(ctx context.Context, a, b []Sample, span int) ([]Anchor, error) {
	p, symbols := numberSamples(a, b)
	s := newSolver(ctx, symbols, false)
	defer s.release()
	s.solve(p, runSizes)

	anchors := make([]Anchor, 0, min(len(a), len(b)))
	y := 0
	for x, kept := range p.keptA {
		if !kept {
			continue
		}
		for !p.keptB[y] {
			y++
		}
		anchors = append(anchors, Anchor{A: a[x].At, B: b[y].At})
		y++
	}
	return inLineWithOthers(anchors, span), ctx.Err()
}

// numberSamples turns hashes into symbols. A sample that comes again within
// repeatDistance matches nothing.
func numberSamples(a, b []Sample) (p problem, symbols int) {
	ids := make(map[uint64]int32, len(a))
	all := make([]int32, 0, len(a)+len(b))
	seen := make([]int32, 0, len(a)+len(b)) // where in all each symbol last stood
	repeats := make([]bool, len(a)+len(b))
	for _, samples := range [][]Sample{a, b} {
		first := int32(len(all))
		for _, sample := range samples {
			at := int32(len(all))
			id, ok := ids[sample.Hash]
			if !ok {
				id = int32(len(seen))
				ids[sample.Hash], seen = id, append(seen, at)
			} else if seen[id] >= first && at-seen[id] <= repeatDistance {
				repeats[id] = true
			}
			all, seen[id] = append(all, id), at
		}
	}
	unmatched := int32(len(seen))
	for x, id := range all[:len(a)] {
		if repeats[id] {
			all[x] = unmatched
		}
	}
	return newProblem(all[:len(a)], all[len(a):]), len(seen) + 1
}

// inLineWithOthers returns the anchors that lie in line with others before and
// after them. Samples also match by chance, but those matches are scattered.
func inLineWithOthers(anchors []Anchor, span int) []Anchor {
	inLine := func(from, to Anchor) bool {
		dx, dy := to.A-from.A, to.B-from.B
		return 16*max(dx-dy, dy-dx) <= dx
	}
	out := make([]Anchor, 0, len(anchors))
	// These are the nearest anchors that do not overlap the one in hand.
	before, after := -1, 0
	for _, an := range anchors {
		for anchors[before+1].A+span <= an.A {
			before++
		}
		for after < len(anchors) && anchors[after].A < an.A+span {
			after++
		}
		if before >= 0 && after < len(anchors) && inLine(anchors[before], an) && inLine(an, anchors[after]) {
			out = append(out, an)
		}
	}
	return out
}
