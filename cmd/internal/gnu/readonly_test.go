//go:build unix

package gnu_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAgreesOnReadOnlyFiles(t *testing.T) {
	dir := scene(t, `chmod 444 f`)
	check(t, os.Chmod(filepath.Dir(filepath.Dir(dir)), 0o755))
	for line, want := range map[string]string{
		"":                   "trying to patch anyway",
		"-s -b":              "trying to patch anyway",
		"--read-only=fail":   "refusing to patch",
		"--read-only=ignore": "patching file f",
	} {
		tr := trial{scene: dir, line: line, unprivileged: true}
		theirs, ours := tr.both(t)
		if tr.agree(t, theirs, ours) && !strings.Contains(ours.stdout, want) {
			t.Errorf("patch %s: stdout is %q, want %q in it", line, ours.stdout, want)
		}
	}
}
