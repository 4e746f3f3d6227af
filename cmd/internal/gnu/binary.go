package gnu

import (
	"errors"
	"fmt"

	"github.com/mkpatch/mkpatch/internal/binary/binpatch"
	"github.com/mkpatch/mkpatch/internal/edit/place"
)

// maxBinary bounds the bytes that the binary changes of one run may produce.
const maxBinary = 1 << 30

// applyBinary is applyHunks for a git binary patch.
func (j *job) applyBinary() (_ []place.Splice, ok bool, err error) {
	name := j.quoting.quote(j.dest.name)
	if j.diff.Binary.Forward == nil {
		j.say(quiet, "File %s: the binary patch cannot be reversed.", name)
		return nil, false, nil
	}
	data, err := binpatch.Apply(j.diff, j.content, maxBinary-j.binarySize)
	switch {
	case errors.Is(err, binpatch.ErrPresent) && !j.force && !j.turned:
		if !j.askReverse(j.reversedFinding()) {
			return nil, false, nil
		}
		j.inexact = true
		return j.applyBinary()
	case errors.Is(err, binpatch.ErrPresent), errors.Is(err, binpatch.ErrOtherFile), errors.Is(err, binpatch.ErrWrongResult):
		j.say(quiet, "File %s: binary patch FAILED: %v.", name, err)
		return nil, false, nil
	case err != nil:
		return nil, false, fmt.Errorf("%s: %w", name, err)
	case oldExtent(j.diff) == absent && len(j.content) > 0:
		j.say(quiet, "File %s: binary patch FAILED: the file exists.", name)
		return nil, false, nil
	}
	j.binarySize += int64(len(data))
	return []place.Splice{{End: len(j.content), Text: data}}, true, nil
}
