package apply

import (
	"errors"
	"io/fs"
	"math"

	"github.com/mkpatch/mkpatch/internal/edit"
	"github.com/mkpatch/mkpatch/internal/edit/place"
)

// Options adjust how patches are applied. Nil and the zero value give the
// defaults.
type Options struct {
	// Strip is the number of leading components to take off each name. If it is
	// nil, one level is found for each patch. A patch's own Strip goes first.
	Strip *int
	// Target names the file to change, whatever the patches call it. Each of
	// them has to be for one file.
	Target string
	// Include, if not empty, limits the work to files that match one of its
	// shell patterns, and Exclude leaves out those that match. A pattern with a
	// slash matches a whole stripped name, any other a component of it.
	Include, Exclude []string
	// Reverse undoes the patches, the last one first.
	Reverse bool

	// Fuzz is the number of outer context lines at each end of a hunk that may
	// differ. If it is nil, that is 2.
	Fuzz *int
	// MaxOffset, if not nil, is the number of lines by which a hunk may move.
	MaxOffset *int
	// Exact allows no offset, no fuzz, no adaptation of line ends or white
	// space, and no result that contradicts the patch's hashes.
	Exact bool
	// Strict is Exact, and allows no drift elsewhere in a file either: each file
	// that is changed has to have the patch's old or new hash. Whatever would be a
	// warning is a misfit.
	Strict bool
	// Nearest takes the nearest of several equally good places for a hunk.
	Nearest bool
	// IgnoreSpaceChange lets any run of blanks match any other, and ignores those
	// at the end of a line.
	IgnoreSpaceChange bool

	// Base, if not nil, is the tree that the patches were made from. They have to
	// fit it exactly and with their hashes, or the error is [ErrWrongBase]. What they
	// make of it is then merged into the tree, so the limits above play no part. A
	// conflict is a misfit, and OnMisfit cannot be Reject. Only the files that the
	// patches name are read.
	Base fs.FS
	// BaseContent, if not nil, is such a base for the one file of Target or [Bytes].
	BaseContent []byte

	// OnMisfit says what happens if something does not fit.
	OnMisfit Fallback
	// Backup keeps each file that is changed or removed as NAME.orig.
	Backup bool
	// Record, if not empty, is the slash-separated name of a file below the root. It
	// is written together with the change, and holds what [Undo] needs to take that
	// back exactly. If it exists, what it holds goes out before the patches go in, as
	// one unit: the tree then holds just these patches, and keeps edits made since.
	Record string
	// MaxBinarySize bounds by how much binary files may grow, in all; a new one
	// grows from nothing. If it is 0, that is 1 GiB.
	MaxBinarySize int64

	// DryRun makes Dir stop after the plan, so that it writes nothing.
	DryRun bool
	// NoSync skips waiting for the disk. The change is then still whole after
	// a kill, but not after a power cut.
	NoSync bool
	// Waiting, if not nil, is called when another run has to finish first.
	Waiting func()

	// verifying says that the tree is known to be the one that the patch is for.
	verifying bool
	// undoing says that the record is removed, and not written anew.
	undoing bool
	// refreshing says that the plan serves to rewrite the patches.
	refreshing bool
	// keepEntries leaves each step with its file, before and after.
	keepEntries bool
	// editText, if not nil, works out the edits of text.
	editText textEditor
}

// A Fallback is what happens if part of a patch does not fit.
type Fallback uint8

// The fallbacks. With each of them, a misfit is still an error.
const (
	Refuse Fallback = iota // change nothing
	Reject                 // apply what fits, and write the rest to NAME.rej
	Merge                  // apply what fits, and write conflict markers
)

const defaultMaxBinarySize = 1 << 30

// checked returns a checked copy of o, which may be nil.
func (o *Options) checked() (Options, error) {
	var s Options
	if o != nil {
		s = *o
	}
	s.Exact = s.Exact || s.Strict
	if s.MaxBinarySize == 0 {
		s.MaxBinarySize = defaultMaxBinarySize
	}
	for _, n := range []*int{s.Strip, s.Fuzz, s.MaxOffset} {
		if n != nil && *n < 0 {
			return s, errors.New("the strip level, the fuzz and the largest offset cannot be negative")
		}
	}
	return s, nil
}

func (o *Options) editing(room *edit.Budget) edit.Options {
	return edit.Options{Options: o.placement(), Exact: o.Exact, Strict: o.Strict, Partial: o.OnMisfit != Refuse, Binary: room}
}

func (o *Options) placement() place.Options {
	if o.Exact {
		return place.Options{Bytewise: true, Merge: o.OnMisfit == Merge}
	}
	p := place.Options{
		Fuzz: place.DefaultFuzz, MaxOffset: math.MaxInt,
		IgnoreSpace: o.IgnoreSpaceChange, Nearest: o.Nearest, Merge: o.OnMisfit == Merge,
	}
	if o.Fuzz != nil {
		p.Fuzz = *o.Fuzz
	}
	if o.MaxOffset != nil {
		p.MaxOffset = *o.MaxOffset
	}
	return p
}
