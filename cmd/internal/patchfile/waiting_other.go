//go:build !linux && !darwin

package patchfile

import "os"

// pipeHasData cannot look into a pipe here.
func pipeHasData(*os.File) bool { return false }
