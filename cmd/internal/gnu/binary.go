package gnu

import (
	"fmt"

	"github.com/mkpatch/mkpatch/internal/edit"
	"github.com/mkpatch/mkpatch/internal/edit/match"
)

// maxBinary bounds the bytes that the binary changes of one run may produce.
const maxBinary = 1 << 30

// applyBinary is applyHunks for a git binary patch.
func (j *job) applyBinary() (_ []match.Splice, ok bool, err error) {
	name := j.quoting.quote(j.dest.name)
	if j.diff.Binary.Forward == nil {
		j.say(quiet, "File %s: the binary patch cannot be reversed.", name)
		return nil, false, nil
	}
	r, err := edit.File(j.content, j.diff, edit.Options{Binary: &j.binaryRoom})
	switch {
	case err != nil:
		return nil, false, fmt.Errorf("%s: %w", name, err)
	case r.Outcome == edit.Present && !j.force && !j.turned:
		if !j.askReverse(j.reversedFinding()) {
			return nil, false, nil
		}
		j.inexact = true
		return j.applyBinary()
	case r.Outcome == edit.Present:
		j.say(quiet, "File %s: binary patch FAILED: the file holds the change already.", name)
	case r.Misfit != nil:
		j.say(quiet, "File %s: binary patch FAILED: %s.", name, r.Misfit.Text)
	case oldExtent(j.diff) == absent && len(j.content) > 0:
		j.say(quiet, "File %s: binary patch FAILED: the file exists.", name)
	default:
		return r.Splices, true, nil
	}
	return nil, false, nil
}
