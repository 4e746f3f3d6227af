package place

import (
	"cmp"
	"math"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
)

// A verdict says whether the text holds the old or the new side of a hunk.
type verdict uint8

const (
	neither verdict = iota
	old
	present
	either   // both sides fit one place alike; the other hunks decide
	doubtful // each side fits a place of its own, and neither is clearly meant
)

// An attempt is the search for both sides of all hunks, under one fold.
type attempt struct {
	*index
	forward, backward []finding
	verdicts          []verdict
}

func newAttempt(t *match.Text, hunks []hunk.Hunk, f match.Fold, opts Options) *attempt {
	forward, backward := make([]*pattern, len(hunks)), make([]*pattern, len(hunks))
	for i, h := range hunks {
		forward[i], backward[i] = &pattern{*match.NewPattern(h, f)}, &pattern{*match.NewPattern(h.Reverse(), f)}
	}
	a := &attempt{index: &index{Index: match.NewIndex(t, f)}, verdicts: make([]verdict, len(hunks))}
	a.forward, a.backward = a.findAll(forward, opts), a.findAll(backward, opts)
	for i := range hunks {
		a.verdicts[i] = a.judge(a.forward[i], a.backward[i], opts)
	}
	a.reconcile(opts)
	return a
}

// complete reports whether every hunk can be applied, or every one is present.
func (a *attempt) complete() bool {
	return !slices.ContainsFunc(a.verdicts, func(v verdict) bool {
		return v != a.verdicts[0] || v != old && v != present
	})
}

// judge compares the places of the two sides of one hunk.
func (a *attempt) judge(f, b finding, opts Options) verdict {
	var v verdict
	switch {
	case b.best == nil:
		// Too little may be left to prove that the hunk is present, and yet
		// enough to show that another place for it is only a twin.
		b.best, v = b.weak, old
		if b.best != nil && f.placed() && !f.stated() && !f.overlaps(b) && judgeTwoPlaces(f, b, opts) != old {
			return doubtful
		}
	case len(b.p.Lines) == 0 && a.Len() == 0:
		return present // the hunk empties the file
	case len(b.p.Lines) == 0:
		// A deletion without context leaves no trace, so it is never seen to
		// be present, and lines like its own at an offset may be others.
		if v = old; !f.stated() && (!opts.Nearest || !f.placed()) {
			return either
		}
	case f.best == nil:
		v = present
	case len(f.p.Lines) == 0:
		if v = present; !b.stated() {
			v = either
		}
	case f.overlaps(b):
		v = a.judgeOnePlace(f, b)
	default:
		v = judgeTwoPlaces(f, b, opts)
	}
	if v == old && !f.placed() || v == present && (!b.placed() || a.stillThere(b)) {
		return neither
	}
	return v
}

// stated reports whether the hunk fits exactly where it was expected.
func (f finding) stated() bool { return f.placed() && f.best.fuzz == 0 && f.best.start == f.near }

func (f finding) overlaps(g finding) bool {
	return f.best.start < g.best.end+g.p.Trail() && g.best.start < f.best.end+f.p.Trail()
}

// judgeOnePlace decides between two sides that fit the same lines, as when the
// added lines begin like the context after them.
func (a *attempt) judgeOnePlace(f, b finding) verdict {
	fw, bw := a.distinct(f), a.distinct(b)
	switch {
	case f.stated() != b.stated() && f.best.blocks[0] != b.best.blocks[0]:
		return prefer(f.stated())
	case f.best.fuzz == 0 && b.best.fuzz > 0 && bw-fw >= 1, b.best.fuzz == 0 && f.best.fuzz > 0 && fw-bw >= 1:
		// Either the lines of the change are there, with other context, or
		// the change is to a copy of them.
		return doubtful
	case (f.best.fuzz == 0) != (b.best.fuzz == 0):
		return prefer(f.best.fuzz == 0)
	case math.Abs(fw-bw) > 1e-9:
		return prefer(fw > bw)
	case f.best.fuzz != b.best.fuzz:
		return prefer(f.best.fuzz < b.best.fuzz)
	}
	return either
}

func prefer(forward bool) verdict {
	if forward {
		return old
	}
	return present
}

// distinct returns a place's evidence with each line counted once, so that one
// more of a run of equal lines proves nothing.
func (a *attempt) distinct(f finding) float64 {
	sum := f.best.support()
	seen := map[uint64]bool{}
	from, to := f.p.core(f.best.fuzz)
	for i := from; i < to; i++ {
		if seen[f.p.Hashes[i]] {
			sum -= a.Weight(&f.p.Pattern, i)
		}
		seen[f.p.Hashes[i]] = true
	}
	return sum
}

// judgeTwoPlaces decides between the old side in one place and the new side in
// another, by the rules that decide between two places for one side.
func judgeTwoPlaces(f, b finding, opts Options) verdict {
	fs, bs := f.best, b.best
	fd, bd := f.distance(fs), b.distance(bs)
	switch {
	case f.stated() != b.stated():
		return prefer(f.stated())
	case f.stated():
		return either
	case fs.headed != bs.headed:
		return prefer(fs.headed)
	case opts.Nearest:
		return prefer(fd <= bd)
	}
	better := cmp.Compare(min(bs.fuzz, 1), min(fs.fuzz, 1))
	if a, b := fs.contextScore(), bs.contextScore(); better == 0 && min(a, b) < asGood*max(a, b) {
		better = cmp.Compare(a, b)
	}
	switch {
	case better < 0 || better == 0 && leads(bd, fd):
		return present
	// Applying a hunk makes its twins look better, so they have to be nearer too.
	case better > 0 && fd < bd || better == 0 && leads(fd, bd):
		return old
	}
	return doubtful
}

// reconcile settles the hunks that could go either way by the others.
func (a *attempt) reconcile(opts Options) {
	someOld, somePresent := slices.Contains(a.verdicts, old), slices.Contains(a.verdicts, present)
	if someOld && somePresent && a.settleWhole() {
		return
	}
	for i, v := range a.verdicts {
		f, b := a.forward[i], a.backward[i]
		switch {
		case v != either && v != doubtful:
		case somePresent && !someOld && b.placed():
			a.verdicts[i] = present
		case someOld && !somePresent && f.placed():
			a.verdicts[i] = old
		case v == doubtful:
		case !f.placed():
			a.verdicts[i] = neither
		case !somePresent && a.tieApplies(f, b) || opts.Nearest:
			a.verdicts[i] = old
		default:
			a.verdicts[i] = doubtful
		}
	}
}

// tieApplies reports whether a hunk that fits both ways is a true tie. It is
// not if a side fits only because it is empty and the other has moved.
func (a *attempt) tieApplies(f, b finding) bool {
	switch {
	case len(b.p.Lines) == 0:
		return false
	case len(f.p.Lines) == 0:
		return f.stated()
	}
	return true
}

// settleWhole gives all hunks one verdict if the whole of just one side stands
// at its stated lines. In repetitive text, some hunks of the other side fit by
// chance; a line that the file holds only once is no chance, though.
func (a *attempt) settleWhole() bool {
	whole := func(side, other []finding, against verdict) bool {
		for i, f := range side {
			if !f.stated() || f.best.start != f.p.Start ||
				a.verdicts[i] == against && a.distinct(other[i])-a.distinct(f) >= 1 {
				return false
			}
		}
		return true
	}
	forward, backward := whole(a.forward, a.backward, present), whole(a.backward, a.forward, old)
	if !forward && !backward {
		return false
	}
	for i := range a.verdicts {
		a.verdicts[i] = prefer(forward)
	}
	return true
}
