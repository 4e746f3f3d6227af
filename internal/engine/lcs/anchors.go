package lcs

import "slices"

const (
	// One run in 1<<sampleBits is sampled.
	sampleBits = 4
	// sampleGap is the least distance between samples, so that there are always
	// fewer samples than elements.
	sampleGap = 4
	// cutGap is the least size of a part: each cut limits what the exact search can find.
	cutGap = 512
	// hashBase is odd, with well-mixed bits: 2^64 divided by the golden ratio.
	hashBase = 0x9e3779b97f4a7c15
)

// anchors returns points that a good path is likely to pass through. Each is
// followed by size elements that both sides share.
func (s *solver) anchors(p problem, size int) []point {
	found, err := Align(s.ctx, sampleRuns(p.a, size), sampleRuns(p.b, size), size)
	if err != nil {
		return nil
	}
	var cuts []point
	var last point
	for _, an := range found {
		at := point{an.A, an.B}
		if at.x-last.x+at.y-last.y >= cutGap && slices.Equal(p.a[an.A:][:size], p.b[an.B:][:size]) {
			cuts, last = append(cuts, at), at
		}
	}
	return cuts
}

// sampleRuns samples the runs of size elements in seq, by a rolling hash.
func sampleRuns(seq []int32, size int) []Sample {
	oldest := uint64(1) // the weight of the element that leaves the run
	for range size {
		oldest *= hashBase
	}
	var samples []Sample
	var hash uint64
	next := 0
	for i, sym := range seq {
		hash = hash*hashBase + uint64(sym) + 1
		if i >= size {
			hash -= (uint64(seq[i-size]) + 1) * oldest
		}
		if at := i + 1 - size; at >= next && (hash^hash>>32)*hashBase>>(64-sampleBits) == 0 {
			samples, next = append(samples, Sample{Hash: hash, At: at}), at+sampleGap
		}
	}
	return samples
}

// solveBetween answers the parts of p between the cuts one by one, and then
// tries again without those cuts that look like mistakes.
func (s *solver) solveBetween(p problem, cuts []point, sizes []int) {
	cuts = slices.Concat([]point{{}}, cuts, []point{p.end()})
	outcomes := make([]Outcome, len(cuts)-1)
	for i := range outcomes {
		part := p.between(cuts[i], cuts[i+1])
		s.solve(part, sizes)
		outcomes[i] = part.outcome()
	}
	for _, d := range Doubts(outcomes) {
		p.between(cuts[d.From], cuts[d.To]).tryAgain(func(fresh problem) { s.solve(fresh, sizes) })
	}
}
