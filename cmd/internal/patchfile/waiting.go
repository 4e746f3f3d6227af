package patchfile

import (
	"io"
	"os"
	"slices"
	"strings"
)

// Waiting reports whether a patch seems to wait on standard input. It takes nothing
// from there, since a loop around the command may be reading it, and never blocks.
// What is in a pipe cannot be looked at, so there anything counts.
func Waiting() bool {
	info, err := os.Stdin.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return err == nil && info.Mode()&os.ModeNamedPipe != 0 && pipeHasData(os.Stdin)
	}
	at, err := os.Stdin.Seek(0, io.SeekCurrent)
	if err != nil {
		return false
	}
	start := make([]byte, 64<<10)
	n, _ := os.Stdin.ReadAt(start, at) // a short read is enough
	text := "\n" + string(start[:n])
	// A NUL stands for a patch that is compressed or in UTF-16.
	signs := []string{"\ndiff ", "\n--- ", "\n*** ", "\n@@ ", "\n< ", "\n> ", "\nFrom ", "\x00"}
	return slices.ContainsFunc(signs, func(sign string) bool { return strings.Contains(text, sign) })
}
