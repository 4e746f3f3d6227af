// Package hunk compares two texts line by line and gives the differences as
// hunks with context, the way a unified diff shows them.
//
// [DiffWords] and [DiffChars] compare within lines, for display. [Merge] joins
// the changes that two sides have made to one text.
//
// Text is bytes: a line ends after "\n", and no encoding is assumed.
package hunk

import (
	"context"
	"fmt"

	"github.com/mkpatch/mkpatch/internal/sys/memory"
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
// It takes nearly linear time, and changes the fewest lines or close to that. A
// block that could stand higher or lower is put where a person would put it,
// going by blank lines and indentation.
//
// It fails if ctx ends, if the context option is negative, if the texts differ over
// more than two billion lines, or if it needs more memory than the process may have.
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
	removed, added, err := changedBlocks(ctx, old, new, opts)
	if err != nil {
		return nil, err
	}
	removed = slide(ctx, old, removed, added, opts)
	added = slide(ctx, new, added, removed, opts)
	if err := ctx.Err(); err != nil || len(removed)+len(added) == 0 {
		return nil, err
	}
	return group(old, new, removed, added, around), nil
}

// changedBlocks returns the lines of each text that the other lacks.
func changedBlocks(ctx context.Context, old, new []byte, opts *Options) (removed, added []block, err error) {
	if !opts.ignoresSpace() {
		return comparison{old: old, new: new, minimal: opts.Minimal}.blocks(ctx)
	}
	if err := memory.Check(int64(len(old)) + int64(len(new))); err != nil {
		return nil, nil, err
	}
	keys := comparison{old: opts.keys(ctx, old), new: opts.keys(ctx, new), minimal: opts.Minimal}
	removed, added, err = keys.blocks(ctx)
	relocate(removed, old)
	relocate(added, new)
	return removed, added, err
}
