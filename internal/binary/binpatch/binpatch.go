// Package binpatch applies the binary change of one file, checked by its hashes.
package binpatch

import (
	"bytes"
	"errors"

	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/binary/delta"
	"github.com/mkpatch/mkpatch/patch"
)

// The reasons for which a sound binary change is not made.
var (
	ErrPresent     = errors.New("the file holds the change already")
	ErrOtherFile   = errors.New("the binary change was made for other content")
	ErrWrongResult = errors.New("the result does not have the hash that the patch states")
)

// Apply returns what f, which has a Forward payload, makes of old. A result of
// more than limit bytes is delta.ErrTooLarge.
func Apply(f *patch.File, old []byte, limit int64) ([]byte, error) {
	forward, backward := f.Binary.Forward, f.Binary.Backward
	switch {
	case f.Op == patch.Create || blob.Matches(f.OldHash, old):
	case blob.Matches(f.NewHash, old), f.Op != patch.Delete && !forward.Delta && bytes.Equal(forward.Data, old):
		return nil, ErrPresent
	case f.OldHash != "" || backward == nil || backward.Delta || !bytes.Equal(backward.Data, old):
		return nil, ErrOtherFile
	}
	result := forward.Data
	if forward.Delta {
		var err error
		if result, err = delta.Apply(old, forward.Data, limit); err != nil {
			return nil, err
		}
	}
	switch {
	case int64(len(result)) > limit:
		return nil, delta.ErrTooLarge
	case f.NewHash != "" && !blob.Matches(f.NewHash, result):
		return nil, ErrWrongResult
	}
	return result, nil
}
