//go:build !linux && !darwin

package patchfile

import "os"

// patchInPipe cannot look into a pipe here.
func patchInPipe(*os.File) bool { return false }
