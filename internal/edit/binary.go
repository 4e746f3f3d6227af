package edit

import (
	"bytes"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/binary/delta"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/patch"
)

// ErrTooLarge is a binary result that the Budget has no room for.
var ErrTooLarge = errors.New("binary results are larger than the limit")

// A Budget bounds the sum of the sizes of binary results. Goroutines may share one.
type Budget struct {
	Limit int64
	used  atomic.Int64
}

// binary applies a binary change, which has a Forward payload.
func (ed *editor) binary() (err error) {
	f, old, room := ed.diff, ed.old, ed.opts.Binary
	forward, backward := f.Binary.Forward, f.Binary.Backward
	switch {
	case f.Op == patch.Create || blob.Matches(f.OldHash, old):
	case blob.Matches(f.NewHash, old), f.Op != patch.Delete && !forward.Delta && bytes.Equal(forward.Data, old):
		ed.Outcome = Present
		return nil
	case f.OldHash != "" || backward == nil || backward.Delta || !bytes.Equal(backward.Data, old):
		ed.refuse(Misfit{Cause: Differs, Text: "the binary change was made for other content"})
		return nil
	}
	data := forward.Data
	if forward.Delta {
		data, err = delta.Apply(old, forward.Data, max(room.Limit-room.used.Load(), 0))
	}
	switch {
	case errors.Is(err, delta.ErrTooLarge) || room.used.Add(int64(len(data))) > room.Limit:
		return fmt.Errorf("%w of %d bytes", ErrTooLarge, room.Limit)
	case err != nil:
		return err
	case f.NewHash != "" && !blob.Matches(f.NewHash, data):
		ed.refuse(Misfit{Cause: WrongHash, Text: "the result does not have the hash that the patch states"})
		return nil
	case f.Op != patch.Create:
		ed.Doubt = confirmed
	}
	ed.Splices = []match.Splice{{End: len(old), Text: data}}
	return nil
}
