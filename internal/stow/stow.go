// Package stow leaves the hunks of a large patch in its file, so that the memory of
// a run follows the number of hunks and not their text.
//
// [Read] returns a patch in which a diff with hunks is only a header, marked as one
// that does not carry its content. So code that knows nothing of this package refuses it,
// and cannot take it for an empty change. [Of] leads from there to the [Diff], which
// reads the hunks again each time that they are needed.
//
// Only the commands call Read. What it stows stays known until the process ends.
package stow

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/patch"
)

// A Diff is the diff of one file, where it stands in the patch file.
type Diff struct {
	// Outline has where each hunk starts, and none of its lines.
	Outline []hunk.Hunk

	from        *source
	start, size int64
	sum         xxh3.Uint128 // of its bytes when they were first read
}

// ErrChanged says that the patch file no longer holds what was read from it.
var ErrChanged = errors.New("the patch file changed while it was in use")

// stowed holds each Diff under the mark that stands for it in a patch.File. A copy
// of the File has the same mark.
var stowed struct {
	sync.RWMutex
	diffs map[*patch.Binary]*Diff
}

func register(diffs map[*patch.Binary]*Diff) {
	stowed.Lock()
	defer stowed.Unlock()
	maps.Copy(diffs, stowed.diffs)
	stowed.diffs = diffs
}

// Of returns the Diff that has the hunks of f, or nil if f is complete as it is.
func Of(f *patch.File) *Diff {
	stowed.RLock()
	defer stowed.RUnlock()
	return stowed.diffs[f.Binary]
}

// Hunks reads the hunks from the patch file.
func (d *Diff) Hunks() ([]hunk.Hunk, error) {
	r := d.from.open(d.start, d.size)
	p, err := patch.Parse(r, &d.from.opts)
	if r.Len() == 0 && r.sum.Sum128() != d.sum || r.short {
		err = ErrChanged
	}
	if err != nil {
		return nil, fmt.Errorf("reading %s again: %w", d.from.name, err)
	}
	return p.Files[0].Hunks, nil
}

// Whole returns p with all of its hunks in memory.
func Whole(p *patch.Patch) (*patch.Patch, error) {
	if !slices.ContainsFunc(p.Files, func(f *patch.File) bool { return Of(f) != nil }) {
		return p, nil
	}
	whole := *p
	whole.Files = slices.Clone(p.Files)
	return &whole, parallel.Each(context.Background(), len(p.Files), func(i int) (err error) {
		if d := Of(p.Files[i]); d != nil {
			f := *p.Files[i]
			f.Binary, whole.Files[i] = nil, &f
			f.Hunks, err = d.Hunks()
		}
		return err
	})
}
