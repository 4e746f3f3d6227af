package patchfile

import (
	"bytes"
	"io"
	"os"
	"slices"
)

const peekSize = 64 << 10

// Waiting reports whether a patch seems to wait on standard input. It takes nothing
// from there, since a loop around the command may be reading it.
func Waiting() bool {
	info, err := os.Stdin.Stat()
	switch {
	case err != nil:
		return false
	case info.Mode()&os.ModeNamedPipe != 0:
		return patchInPipe(os.Stdin)
	case !info.Mode().IsRegular():
		return false
	}
	at, err := os.Stdin.Seek(0, io.SeekCurrent)
	start := make([]byte, peekSize)
	n, _ := os.Stdin.ReadAt(start, at) // a short read is enough
	return err == nil && seemsPatch(start[:n])
}

func seemsPatch(start []byte) bool {
	text := append([]byte("\n"), start...)
	// A NUL stands for a patch that is compressed or in UTF-16.
	signs := []string{"\ndiff ", "\n--- ", "\n*** ", "\n@@ ", "\n< ", "\n> ", "\nFrom ", "\x00"}
	return slices.ContainsFunc(signs, func(sign string) bool { return bytes.Contains(text, []byte(sign)) })
}
