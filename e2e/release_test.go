//go:build release

package e2e

import (
	"os"
	"testing"
)

// TestRelease runs testdata/release/*.txtar. The built commands are not on
// PATH: the scripts have to install them.
func TestRelease(t *testing.T) {
	runScripts(t, "release", os.Getenv("PATH"))
}
