package apply

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/patch"
)

// A series is the steps of a run that concern one file, or several that renames and
// copies join. The tree may hold its first k steps, for any k. The steps cannot tell
// that one by one, since later ones change what earlier ones wrote. So k is right if
// the steps before it can be taken back, and those from k on fit:
//
//	VERSION=1 -> 2 -> 3 -> 4     the file has VERSION=3
//	          <- back <-|-> on   k is 2
//
// Few values of k need the whole test. A hash names one at once. Otherwise the steps
// on each side of k rule out nearly all others, for two edits each.
type series struct {
	*planner // with Refuse as its fallback
	steps    []step
	// cuts holds the values that k can have, upwards. The diffs of one git commit
	// happen at once, so none lies between them.
	cuts []int
	// left is the number of steps that calls of test may still take.
	left int
	// noRoom is set once a test has lacked memory. That test shows nothing, so no
	// conclusion holds.
	noRoom error
}

// tryUntil is that of the planner, and takes note of a lack of memory.
func (sr *series) tryUntil(ctx context.Context, steps []step, fails func(*step) bool) (*draft, error) {
	d, err := sr.planner.tryUntil(ctx, steps, fails)
	if _, noRoom := errors.AsType[*memory.Error](err); noRoom {
		sr.noRoom = err
	}
	return d, err
}

// passes bounds the search for k: it may take each step of the series this many times.
const passes = 8

func (pl *planner) newSeries(steps []step) *series {
	refusing := *pl
	refusing.opts.OnMisfit = Refuse
	sr := &series{planner: &refusing, steps: steps, cuts: []int{0}, left: passes * len(steps)}
	for k := 1; k <= len(steps); k++ {
		if k == len(steps) || steps[k].Commit != steps[k-1].Commit || steps[k].Format != patch.Git {
			sr.cuts = append(sr.cuts, k)
		}
	}
	return sr
}

// A prefix is a value of k whose steps can be taken back.
type prefix struct {
	k int
	// taken has the steps as they went, backwards or forwards, in the order of the
	// series. It ends before the first that does not fit.
	taken []*step
	// result is the tree that the rest leaves. It is nil if the rest does not fit.
	result *draft
}

// longest returns the prefix that the tree holds. rival is not nil if another one is
// as likely, and leads to other content.
func (sr *series) longest(ctx context.Context) (best, rival *prefix) {
	if k, ok := sr.byHash(ctx); ok && k == 0 {
		return &prefix{}, nil
	} else if ok && sr.goesOn(ctx, slices.Index(sr.cuts, k)) {
		if p := sr.test(ctx, k); p != nil {
			return p, nil
		}
	}
	for i, k := range slices.Backward(sr.cuts) {
		switch {
		case k == 0 && best == nil:
			return &prefix{}, nil
		case k > 0 && sr.left < 0:
			continue // The search has had its passes.
		case best != nil && !sr.goesOn(ctx, i) && (k > 0 || best.result != nil):
			continue // The next step does not fit, so k cannot beat a longer prefix.
		case k > 0 && sr.back(ctx, sr.cuts[i-1], k) == nil:
			continue // The tree lacks the step before k.
		}
		switch p := sr.test(ctx, k); {
		case p == nil:
		case best == nil || p.beats(best):
			best, rival = p, nil
		case p.result != nil && best.result != nil && p.doubt(len(sr.steps)) == best.doubt(len(sr.steps)) && !sr.sameResult(ctx, p, best):
			rival = p
		}
	}
	return best, rival
}

// shortest returns the shortest prefix that leads to the same content as p. A change and
// a later one that reverts it are then both still to be made, where p has both as done.
func (sr *series) shortest(ctx context.Context, p *prefix) *prefix {
	for i, k := range sr.cuts {
		if k >= p.k || p.result == nil {
			break
		}
		if !sr.goesOn(ctx, i) {
			continue
		}
		if shorter := sr.test(ctx, k); shorter != nil && shorter.result != nil && sr.sameResult(ctx, shorter, p) {
			return shorter
		}
	}
	return p
}

// beats reports whether p is likelier than a longer prefix.
func (p *prefix) beats(longer *prefix) bool {
	common := min(len(p.taken), len(longer.taken))
	switch {
	case longer.result != nil:
		return p.result != nil && p.doubt(common) < longer.doubt(common)
	case p.result != nil:
		return p.doubt(common) <= longer.doubt(common)
	}
	// Neither fits. The one that gets further shows which patch is at fault.
	return len(p.taken) > len(longer.taken)
}

// doubt sums the doubt of the first n steps. A step that is there although it is
// beyond the prefix adds to it: the prefix does not explain that.
func (p *prefix) doubt(n int) (sum int) {
	for _, s := range p.taken[:n] {
		if sum += s.doubt; s.result.Outcome == AlreadyApplied || s.hadContent {
			sum += 1 - min(s.doubt, 0)
		}
	}
	return sum
}

// byHash returns the last cut at which a hash of the series matches the tree.
func (sr *series) byHash(ctx context.Context) (k int, ok bool) {
	hashes := map[string]string{}
	matches := func(s *step, name, hash string) bool {
		if hash == "" || s.nameless {
			return false
		}
		if _, known := hashes[name]; !known {
			hashes[name] = entryHash(ctx, entryAt(sr.base, name))
		}
		return strings.HasPrefix(hashes[name], hash)
	}
	for _, k := range slices.Backward(sr.cuts[1:]) {
		if s := &sr.steps[k-1]; matches(s, s.name(), s.NewHash) {
			return k, true
		}
	}
	first := &sr.steps[0]
	return 0, allAre(sr.steps, patch.Modify) && matches(first, first.name(), first.OldHash)
}

// goesOn reports whether the steps right after the ith cut, if any, change the tree.
func (sr *series) goesOn(ctx context.Context, i int) bool {
	if i == len(sr.cuts)-1 {
		return true
	}
	d, err := sr.tryUntil(ctx, sr.steps[sr.cuts[i]:sr.cuts[i+1]], func(*step) bool { return false })
	return err == nil && d.count(Refused) == 0 && d.count(Applied) > 0
}

// back takes back the steps from start up to end, and returns them in the order of
// the series. It returns nil unless each changes the tree.
func (sr *series) back(ctx context.Context, start, end int) []*step {
	steps := reversed(sr.steps[start:end])
	if slices.ContainsFunc(steps, func(s step) bool { return s.carried() != nil }) {
		return nil
	}
	fails := func(s *step) bool { return s.result.Outcome != Applied || s.hadContent }
	d, err := sr.tryUntil(ctx, steps, fails)
	if err != nil {
		return nil // what cannot be taken back is not there
	}
	if end-start > 1 {
		sr.left -= len(d.steps)
	}
	if slices.ContainsFunc(d.steps, fails) {
		return nil
	}
	slices.Reverse(d.steps)
	return d.steps
}

// test takes back the first k steps, and tries the rest. It returns nil if the tree
// does not hold the first k.
func (sr *series) test(ctx context.Context, k int) *prefix {
	p := &prefix{k: k}
	if k > 0 {
		if p.taken = sr.back(ctx, 0, k); p.taken == nil {
			return nil
		}
	}
	fails := func(s *step) bool { return s.result.Outcome == Refused }
	d, err := sr.tryUntil(ctx, sr.steps[k:], fails)
	if err != nil {
		return p // the run meets the error again, if it takes this prefix
	}
	sr.left -= len(d.steps)
	if i := slices.IndexFunc(d.steps, fails); i >= 0 {
		p.taken = append(p.taken, d.steps[:i]...)
	} else {
		p.taken, p.result = append(p.taken, d.steps...), d
	}
	return p
}

// sameResult reports whether two prefixes lead to the same content.
func (sr *series) sameResult(ctx context.Context, a, b *prefix) bool {
	for _, name := range slices.Concat(a.result.tree.Touched(), b.result.tree.Touched()) {
		x, y := entryAt(a.result.tree, name), entryAt(b.result.tree, name)
		if x.Exists() != y.Exists() || compareFiles(ctx, name, x, y) != nil {
			return false
		}
	}
	return true
}
