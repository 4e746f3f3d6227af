package main

import (
	"os"
	"syscall"
)

// peakMemory is never less than this program's own peak, which a child inherits.
// That is why inputs and outputs are streamed here and never held.
func peakMemory(state *os.ProcessState) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	return int64(usage.Maxrss) << 10 //nolint:unconvert // It is an int32 on some processors.
}
