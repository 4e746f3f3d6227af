package main

import (
	"context"
	"errors"

	"github.com/mkpatch/mkpatch/patch"
)

// files passes each changed file to add, under --verify only once the whole
// patch has proved sound.
func (j *job) files(ctx context.Context, add func(*patch.File) error) error {
	if j.verify {
		return errors.New("--verify is not available yet")
	}
	return j.diff(ctx, add)
}
