//go:build ansible

package e2e

import (
	"os"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// TestAnsible runs testdata/ansible/*.txtar.
func TestAnsible(t *testing.T) {
	t.Setenv("CI", "true") // It was asked for, so without Ansible it fails.
	runScripts(t, "ansible", testenv.Command("")+string(os.PathListSeparator)+os.Getenv("PATH"))
}
