//go:build unix

package txn

import (
	"os"
	"syscall"
	"testing"
)

const (
	memory    = "/dev/shm"
	alwaysSet = 0
)

func storable(l listing) listing { return l }

func needUnix(*testing.T, string) {}

func TestMain(m *testing.M) {
	syscall.Umask(0o022)
	os.Exit(m.Run())
}
