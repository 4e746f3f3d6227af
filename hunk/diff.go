// Package hunk compares two texts line by line and gives the differences as
// hunks with context, the way a unified diff shows them.
//
// Text is bytes: a line ends after "\n", and no encoding is assumed.
package hunk

import (
	"bytes"
	"context"
	"fmt"

	"github.com/mkpatch/mkpatch/internal/lcs"
)

// defaultContext is that of diff -u.
const defaultContext = 3

// Options adjust [Diff]. Nil and the zero value give the defaults.
//
// Hunks made with a white-space option are for reading: their context is that
// of the old text, so they need not reproduce the new one.
type Options struct {
	// Context is the number of unchanged lines around each change; nil means 3.
	Context *int
	// Minimal asks for the fewest changed lines, however long that takes.
	Minimal bool
	// IgnoreAllSpace compares lines without their white space, as diff -w does.
	IgnoreAllSpace bool
	// IgnoreSpaceChange takes all runs of white space as equal and ignores
	// those that end a line, as diff -b does.
	IgnoreSpaceChange bool
	// StripTrailingCR takes "\r\n" for "\n", as diff --strip-trailing-cr does.
	StripTrailingCR bool
}

// Diff returns the hunks that turn old into new, or none if the two are equal.
// The hunks share memory with old and new. The result depends on the arguments
// alone, not on the machine or the number of threads.
//
// It fails only if ctx ends or the context option is negative.
func Diff(ctx context.Context, old, new []byte, opts *Options) ([]Hunk, error) {
	if opts == nil {
		opts = &Options{}
	}
	around := defaultContext
	if opts.Context != nil {
		around = *opts.Context
	}
	if around < 0 {
		return nil, fmt.Errorf("the number of context lines is negative: %d", around)
	}
	ids := map[string]int32{}
	number := func(text []byte) (seq []int32, starts []int) {
		starts = []int{0}
		for line := range bytes.Lines(text) {
			key := opts.appendKey(nil, line)
			id, ok := ids[string(key)]
			if !ok {
				id = int32(len(ids))
				ids[string(key)] = id
			}
			seq, starts = append(seq, id), append(starts, starts[len(starts)-1]+len(line))
		}
		return seq, starts
	}
	a, as := number(old)
	b, bs := number(new)
	changes, err := lcs.Diff(ctx, a, b, len(ids), opts.Minimal)
	if err != nil {
		return nil, err
	}
	for i, c := range changes {
		changes[i] = lcs.Change{A0: as[c.A0], A1: as[c.A1], B0: bs[c.B0], B1: bs[c.B1]}
	}
	return group(old, new, changes, around), nil
}
