package txn

import (
	"strings"
	"testing"
)

const (
	memory = ""
	// alwaysSet is left out of modes, so that Windows's 666 reads as 644.
	alwaysSet = 0o022
)

// storable returns what is left of a tree without links, where a file is only
// writable or not.
func storable(l listing) listing {
	left := listing{}
	for path, value := range l {
		switch kind, mode, data := parse(value); {
		case value == plainDir || kind == File && mode == 0o444:
			left[path] = value
		case !strings.HasPrefix(value, "dir "):
			left[path] = "644 " + data
		}
	}
	return left
}

func needUnix(t *testing.T, what string) {
	t.Helper()
	t.Skipf("skipped: %s need Unix", what)
}
