// Package place finds where the hunks of a patch go in the content of one file.
// docs/placement.md gives the rules.
package place

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
)

// DefaultFuzz is the fuzz that is allowed unless the user says otherwise.
const DefaultFuzz = 2

// Options say how far a hunk may be from what it states.
type Options struct {
	Fuzz      int
	MaxOffset int
	// Bytewise forbids any adaptation of line ends, marks and white space.
	Bytewise    bool
	IgnoreSpace bool
	// Nearest takes the nearest of equally good places.
	Nearest bool
	// LostCRs says that the patch's own line ends prove nothing.
	LostCRs bool
	// Merge writes conflict markers for the hunks that do not fit.
	Merge bool
}

// A State is what became of a hunk.
type State uint8

// The states of a hunk.
const (
	Missing    State = iota // it fits nowhere
	Ambiguous               // it fits several places
	Doubtful                // it may be present already
	Edited                  // it fits, but seems to belong to lines that were edited
	Unresolved              // it stands between conflict markers
	Fits
	Present
)

// An Outcome tells of one hunk. Lines count from 0 in the target as it is.
type Outcome struct {
	State State
	// Line is where the hunk starts, and Offset how far that is
	// from the stated line.
	Line, Offset, Fuzz int
	Split              bool // placed block by block
	Adapted            bool // the added lines took the file's line ends
	// Blind says that no line of the file confirms the place.
	Blind bool
	// Places are the rival places of an Ambiguous, Doubtful or Edited hunk.
	Places []int
	// Closest is set for a Missing hunk.
	Closest *Closest
}

// A Result tells where hunks go. Its splices apply those that fit.
type Result struct {
	Hunks   []Outcome
	Splices []match.Splice
}

// Count returns the number of hunks in a state.
func (r Result) Count(state State) int {
	n := 0
	for _, h := range r.Hunks {
		if h.State == state {
			n++
		}
	}
	return n
}

// Hunks places hunks in data, or finds that they are present.
func Hunks(data []byte, hunks []hunk.Hunk, opts Options) Result {
	if res, ok := walk(data, hunks, true); ok {
		return res
	}
	return searchAll(data, hunks, opts)
}

func searchAll(data []byte, hunks []hunk.Hunk, opts Options) Result {
	if opts.Bytewise {
		return newAttempt(match.NewText(data), hunks, 0, opts).result(opts)
	}
	mark := 0
	if plain, ok := withoutMark(hunks); ok {
		hunks, mark = plain, len(data)-len(bytes.TrimPrefix(data, match.BOM))
	}
	res := bestAttempt(match.NewText(data[mark:]), hunks, opts).result(opts)
	for i := range res.Splices {
		res.Splices[i].Start += mark
		res.Splices[i].End += mark
	}
	return res
}

// bestAttempt overlooks as little as it can: a stricter comparison wins if it
// settles every hunk without fuzz.
func bestAttempt(t *match.Text, hunks []hunk.Hunk, opts Options) *attempt {
	anywhere := func(test func([]byte) bool) bool {
		return test(t.Data) || slices.ContainsFunc(hunks, func(h hunk.Hunk) bool {
			return slices.ContainsFunc(h.Runs, func(r hunk.Run) bool { return test(r.Text) })
		})
	}
	folds := []match.Fold{0}
	if anywhere(match.Open) {
		folds = append(folds, match.FoldNewline)
	}
	if anywhere(func(s []byte) bool { return bytes.Contains(s, match.CR) }) && !slices.ContainsFunc(hunks, changesEndings) {
		folds = append(folds, match.FoldNewline|match.FoldCR)
	}
	if opts.IgnoreSpace {
		folds = append(folds, folds[len(folds)-1]|match.FoldSpace)
	}
	strict := opts
	strict.Fuzz = 0
	for _, f := range folds[:len(folds)-1] {
		if a := newAttempt(t, hunks, f, strict); a.complete() && !a.blind() {
			return a
		}
	}
	return newAttempt(t, hunks, folds[len(folds)-1], opts)
}

// blind reports whether the attempt would apply a hunk that has no old side.
// Such a hunk fits under any comparison, so its fit shows nothing.
func (a *attempt) blind() bool {
	return slices.Contains(a.verdicts, old) && slices.ContainsFunc(a.forward, func(f finding) bool { return len(f.p.Lines) == 0 })
}

func (a *attempt) result(opts Options) Result {
	res := Result{Hunks: make([]Outcome, len(a.verdicts))}
	foreign := opts.LostCRs // whether the patch's line ends are not the file's
	blind := true
	for i := range res.Hunks {
		res.Hunks[i] = a.outcome(i, opts)
		foreign, blind = foreign || res.Hunks[i].Adapted, blind && res.Hunks[i].Blind
	}
	// With no line to compare, a file that has one kind of line end keeps to it.
	if blind && !foreign {
		n := bytes.Count(a.Data, match.CRLF)
		foreign = n == 0 || n == bytes.Count(a.Data, match.LF)
	}
	var edits []match.Edit
	floor, exact := 0, false
	for i := range res.Hunks {
		switch out, f := &res.Hunks[i], a.forward[i]; {
		case out.State == Fits:
			if compared, _ := a.endings(f); !compared && foreign && a.Fold&match.FoldCR != 0 {
				out.Adapted = !bytes.Equal(a.edits(f, true)[0].Text, f.p.Blocks[0].Added)
			}
			edits, floor, exact = append(edits, a.edits(f, out.Adapted)...), f.best.end, f.p.OldOpen != f.p.NewOpen
		case out.State != Present && out.State != Unresolved && opts.Merge:
			e := a.conflict(f.p, out.Line, floor, a.nextChange(res.Hunks, i))
			edits, floor, exact = append(edits, e), e.To, true
		}
	}
	res.Splices = a.splices(edits, exact)
	return res
}

// nextChange returns the first line that a hunk after hunk i changes.
func (a *attempt) nextChange(outcomes []Outcome, i int) int {
	for i++; i < len(outcomes); i++ {
		if outcomes[i].State == Fits {
			return a.forward[i].best.blocks[0]
		}
	}
	return a.Len()
}

func (a *attempt) outcome(i int, opts Options) Outcome {
	f, b := a.forward[i], a.backward[i]
	if line := a.unresolved(f); line >= 0 {
		return Outcome{State: Unresolved, Line: line}
	}
	switch v := a.verdicts[i]; {
	case v == old && a.intact(f):
		out := f.outcome(Fits)
		if line := a.traces(f, b); line >= 0 && !opts.Nearest {
			out.State, out.Places = Edited, []int{out.Line, line}
		}
		_, out.Adapted = a.endings(f)
		return out
	case v == present:
		return b.outcome(Present)
	case v == doubtful || f.placed() && b.best != nil:
		out := f.outcome(Doubtful)
		out.Places = []int{out.Line, max(cmp.Or(b.best, b.weak).start, 0)}
		return out
	case len(f.rivals) > 0:
		out := f.outcome(Ambiguous)
		for _, s := range append(f.rivals, f.best) {
			out.Places = append(out.Places, max(s.start, 0))
		}
		slices.Sort(out.Places)
		return out
	}
	closest := a.closest(f, opts.Fuzz)
	return Outcome{State: Missing, Line: closest.Line, Closest: closest}
}

func (f finding) outcome(state State) Outcome {
	return Outcome{
		State: state, Line: max(f.best.start, 0), Offset: f.best.start - f.p.Start,
		Fuzz: f.best.fuzz, Split: f.best.split, Blind: len(f.p.Lines) == 0,
	}
}
