// Package testenv gives tests the built commands and the peer programs.
package testenv

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Peer returns the path of another program. If it is missing, the test fails
// in CI and is skipped elsewhere.
func Peer(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	switch {
	case err == nil:
	case os.Getenv("CI") != "":
		t.Fatalf("%s is not installed, and CI needs it", name)
	default:
		t.Skipf("skipped: %s is not installed", name)
	}
	return path
}

// root is found at the start, since a test may change its directory.
var root = findRoot()

// Root returns the top directory of the module.
func Root() string { return root }

func findRoot() string {
	dir, err := os.Getwd()
	for err == nil && dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		dir = filepath.Dir(dir)
	}
	// A test binary that runs itself in another directory needs no root.
	return ""
}

var bin string

// Command returns the path of one of our commands. TestMain has to call Main.
func Command(name string) string { return filepath.Join(bin, name) }

// Main builds the commands, unless MKPATCH_BIN names a directory that has them, runs
// the tests and exits.
func Main(m *testing.M) {
	code, err := run(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		code = 1
	}
	os.Exit(code)
}

func run(m *testing.M) (code int, err error) {
	// Under Wine there is no go command.
	if bin = os.Getenv("MKPATCH_BIN"); bin != "" {
		return m.Run(), nil
	}
	if bin, err = os.MkdirTemp("", "mkpatch-bin-"); err != nil {
		return 0, err
	}
	defer os.RemoveAll(bin)
	// Some tests run the commands as another user.
	if err := os.Chmod(bin, 0o755); err != nil {
		return 0, err
	}
	build := exec.Command("go", "build", "-o", bin+string(filepath.Separator), "./cmd/...")
	build.Dir = Root()
	if out, err := build.CombinedOutput(); err != nil {
		return 0, fmt.Errorf("building the commands: %w\n%s", err, out)
	}
	return m.Run(), nil
}

// WatchSource makes go test's cache depend on the commands' source, which a
// test that only runs them does not import.
func WatchSource(t testing.TB) {
	t.Helper()
	err := filepath.WalkDir(Root(), func(_ string, d fs.DirEntry, err error) error {
		if err == nil && d.IsDir() && strings.HasPrefix(d.Name(), ".") {
			return fs.SkipDir
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
