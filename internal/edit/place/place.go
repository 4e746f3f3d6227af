// Package place finds where the hunks of a patch go in the content of one file.
//
// It asks which place a hunk is about, and only then whether it fits there:
//
//		hunk -> sought -> places -> the winner -> fit -> splices
//
//	 1. A sought is the hunk as a row of parts, each with its weight (sought.go).
//	 2. It is aligned with the file wherever one of its rare lines stands. Each
//	    alignment is a place, whether or not the hunk fits there (align.go). The
//	    title of its stanza, if it holds that, gives one more (title.go).
//	 3. The heading and the names in the context add to a place, or show that it
//	    is in another stanza (heading.go, names.go, paragraph.go).
//	 4. The best score (rank.go) wins, if it leads by a margin (find.go).
//	 5. Only the winner is read: a fit of the old side is applied, and one of the
//	    new side is present (read.go), unless it shows traces of the other (trace.go,
//	    moved.go) or mixes up the stanza with a neighbour (own.go, handover.go).
//
// hunks.go does this for each hunk of a file, and stated.go spares the search where
// nothing has moved. spelling.go is for files in other quotes or spaces. All numbers
// are in weights.go, and docs/placement.md gives the rules with examples.
package place

import (
	"bytes"
	"iter"
	"math"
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
	// Drifted says that a hash shows this to be another version of the file.
	Drifted bool
	// Unstated says that the hunks give no line numbers. They then get no fuzz.
	Unstated bool
}

// A State is what became of a hunk.
type State uint8

// The states of a hunk.
const (
	Missing    State = iota // it fits nowhere
	Ambiguous               // it fits several places
	Doubled                 // it fits, but lines that it adds stand there already
	Remains                 // its new side is there, but so are lines that it removes
	Overlaps                // its place is that of another hunk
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
	// Places are the rival places of an Ambiguous hunk. For Doubled and Remains
	// they are its place and the line that stands in the way.
	Places []int
	// Stanza is the line that names the stanza of a Missing hunk, if that is known,
	// and StanzaGone says that the file has no such line.
	Stanza     []byte
	StanzaGone bool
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
	if opts.Unstated {
		opts.Fuzz, opts.MaxOffset = 0, math.MaxInt
		return searchAll(data, hunks, opts)
	}
	return inOrder(hunks, func(hunks []hunk.Hunk) Result {
		if !opts.Drifted {
			if res, ok := asStated(data, hunks); ok {
				return res
			}
		}
		return searchAll(data, hunks, opts)
	})
}

// inOrder calls place with the hunks sorted by their lines, unless some overlap.
func inOrder(hunks []hunk.Hunk, place func([]hunk.Hunk) Result) Result {
	byLine := func(a, b hunk.Hunk) int { return a.OldStart - b.OldStart }
	if slices.IsSortedFunc(hunks, byLine) {
		return place(hunks)
	}
	order := make([]int, len(hunks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return byLine(hunks[i], hunks[j]) })
	sorted := make([]hunk.Hunk, len(hunks))
	for n, i := range order {
		if sorted[n] = hunks[i]; n > 0 && sorted[n].OldStart+contextLen(sorted[n], 0) < changesEnd(sorted[n-1]) {
			return place(hunks)
		}
	}
	res := place(sorted)
	for n, out := range slices.Clone(res.Hunks) {
		res.Hunks[order[n]] = out
	}
	return res
}

func searchAll(data []byte, hunks []hunk.Hunk, opts Options) Result {
	if opts.Bytewise {
		return newAttempt(match.NewText(data), hunks, 0, opts).result()
	}
	mark := 0
	if plain, ok := withoutMark(hunks); ok {
		hunks, mark = plain, len(data)-len(bytes.TrimPrefix(data, match.BOM))
	}
	res := bestAttempt(match.NewText(data[mark:]), hunks, opts).result()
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
	if anywhere(func(s []byte) bool { return bytes.Contains(s, match.CR) }) && !changeOnly(match.FoldCR, match.FoldNewline, hunks) {
		folds = append(folds, match.FoldNewline|match.FoldCR)
	}
	if opts.IgnoreSpace {
		folds = append(folds, folds[len(folds)-1]|match.FoldSpace)
	}
	strict := opts
	strict.Fuzz = 0
	for _, f := range folds[:len(folds)-1] {
		if a := newAttempt(t, hunks, f, strict); a.complete() {
			return a
		}
	}
	last := folds[len(folds)-1]
	if opts.Fuzz > 0 && !changeOnly(match.FoldSpelling, last, hunks) {
		last |= match.FoldSpelling
	}
	return newAttempt(t, hunks, last, opts)
}

// changeOnly reports whether a hunk replaces a line by one that differs under the fold base, but
// no longer if the fold what is added: by its CR, say. The patch then means that difference.
func changeOnly(what, base match.Fold, hunks []hunk.Hunk) bool {
	return slices.ContainsFunc(hunks, func(h hunk.Hunk) bool {
		loosely, strictly := map[uint64]bool{}, map[uint64]bool{}
		for line := range linesOf(h, hunk.Delete) {
			if !match.Open(line) {
				loosely[(base|what).Hash(line)], strictly[base.Hash(line)] = true, true
			}
		}
		for line := range linesOf(h, hunk.Insert) {
			if !match.Open(line) && loosely[(base|what).Hash(line)] && !strictly[base.Hash(line)] {
				return true
			}
		}
		return false
	})
}

// linesOf yields the lines that h removes, or adds, or keeps.
func linesOf(h hunk.Hunk, op hunk.Op) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for _, r := range h.Runs {
			if r.Op != op {
				continue
			}
			for line := range bytes.Lines(r.Text) {
				if !yield(line) {
					return
				}
			}
		}
	}
}
