package hugepage

import (
	"bytes"
	"os"
	"runtime"
	"testing"
)

// advised reports whether any memory of this process has been given the advice.
func advised(t *testing.T) bool {
	maps, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	for line := range bytes.Lines(maps) {
		if bytes.HasPrefix(line, []byte("VmFlags:")) && bytes.Contains(line, []byte(" hg")) {
			return true
		}
	}
	return false
}

func TestNoAdviceUntilAllowed(t *testing.T) {
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil || advised(t) {
		t.Skip("this system has no huge pages, or the process has asked for them before")
	}
	buf := Make(8 << 20)
	Reserve(8 << 20)
	if advised(t) {
		t.Fatal("advice was given unasked")
	}
	Allow()
	if buf = Make(len(buf)); !advised(t) {
		t.Error("no advice was given")
	}
	runtime.KeepAlive(buf)
}
