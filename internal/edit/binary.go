package edit

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/binary/delta"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/patch"
)

// ErrTooLarge is a binary result that the Budget has no room for.
var ErrTooLarge = errors.New("binary results are larger than the limit")

// A Budget bounds by how much binary results may, in all, be larger than the files
// that they are made from. Goroutines may share one.
type Budget struct {
	Limit int64
	used  atomic.Int64
}

// spend takes from the budget what a payload adds to content of a size.
func (b *Budget) spend(p *patch.Payload, oldSize int64) (err error) {
	size := int64(len(p.Data))
	if p.Delta {
		if size, err = delta.ResultSize(oldSize, p.Data); err != nil {
			return err
		}
	}
	if growth := max(size-oldSize, 0); growth > b.Limit || b.used.Add(growth) > b.Limit {
		return fmt.Errorf("%w of %d bytes", ErrTooLarge, b.Limit)
	}
	return nil
}

// binary applies a binary change, which has a Forward payload.
func (ed *editor) binary() (err error) {
	forward := ed.diff.Binary.Forward
	if !ed.binaryFits(paged.Bytes(ed.old)) {
		return nil
	}
	data := forward.Data
	if err = ed.opts.Binary.spend(forward, int64(len(ed.old))); err == nil && forward.Delta {
		data, err = delta.Apply(ed.old, forward.Data)
	}
	if err == nil && ed.binaryConfirmed(paged.Bytes(data)) {
		ed.Splices = []match.Splice{{End: len(ed.old), Text: data}}
	}
	return err
}

// binaryFits reports whether the change is to be made to old. If not, it sets the outcome.
func (ed *editor) binaryFits(old paged.Content) bool {
	f := ed.diff
	isOld := func(p *patch.Payload) bool { return p != nil && !p.Delta && old.Equal(p.Data) }
	switch {
	case f.Op == patch.Create || blob.MatchesContent(f.OldHash, old):
	case blob.MatchesContent(f.NewHash, old), f.Op != patch.Delete && isOld(f.Binary.Forward):
		ed.Outcome = Present
		return false
	case f.OldHash != "" || !isOld(f.Binary.Backward):
		ed.refuse(Misfit{Cause: Differs, Text: "the binary change was made for other content"})
		return false
	}
	return true
}

// binaryConfirmed reports whether the result is the one meant. If not, it refuses it.
func (ed *editor) binaryConfirmed(result paged.Content) bool {
	if ed.diff.NewHash != "" && !blob.MatchesContent(ed.diff.NewHash, result) {
		ed.refuse(Misfit{Cause: WrongHash, Text: "the result does not have the hash that the patch states"})
		return false
	}
	if ed.diff.Op != patch.Create {
		ed.Doubt = confirmed
	}
	return true
}
