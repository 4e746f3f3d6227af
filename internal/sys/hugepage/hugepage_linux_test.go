package hugepage

import (
	"bytes"
	"fmt"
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
	second := Make(len(buf))
	if !advised(t) {
		t.Error("no advice was given")
	}

	// What does not fit in the reserved bytes is fresh, so nothing has had to clear it.
	Reserve(32 << 20)
	before := resident(t)
	large := Make(128 << 20)
	if grown := resident(t) - before; grown > len(large)/2 {
		t.Errorf("%d bytes were touched before the buffer was used", grown)
	}
	runtime.KeepAlive([][]byte{buf, second, large})
}

func resident(t *testing.T) int {
	text, _ := os.ReadFile("/proc/self/statm")
	var all, pages int
	if _, err := fmt.Sscan(string(text), &all, &pages); err != nil {
		t.Fatal(err)
	}
	return pages * os.Getpagesize()
}
