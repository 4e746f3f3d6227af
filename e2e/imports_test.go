package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

const module = "github.com/mkpatch/mkpatch"

// publicPackages lists them from the bottom up.
var publicPackages = []string{"myers", "hunk", "patch", "apply"}

// assertNoImport checks that on no system pattern depends, however indirectly,
// on a banned package or one below it.
func assertNoImport(t *testing.T, pattern string, banned ...string) {
	t.Helper()
	for _, system := range []string{"linux", "darwin", "windows"} {
		t.Setenv("GOOS", system)
		deps := strings.Fields(goCommand(t, "list", "-deps", pattern))
		if len(deps) == 0 {
			t.Fatalf("%s matches no package", pattern)
		}
		for _, dep := range deps {
			if slices.ContainsFunc(banned, func(b string) bool { return strings.HasPrefix(dep+"/", b+"/") }) {
				t.Errorf("on %s, %s depends on %s", system, pattern, dep)
			}
		}
	}
}

func TestCommandsLinkNoOracleAndRunNoProgram(t *testing.T) {
	testenv.WatchSource(t)
	assertNoImport(t, "./cmd/...",
		"github.com/agnivade/levenshtein",
		"github.com/bluekeyes/go-gitdiff",
		"github.com/rogpeppe/go-internal",
		"github.com/sergi/go-diff",
		"pgregory.net/rapid",
		"testing",
		"os/exec",
	)
}

func TestImportsRunOneWay(t *testing.T) {
	testenv.WatchSource(t)
	for i, name := range publicPackages {
		banned := []string{module + "/cmd/internal/cli", module + "/cmd/internal/gnu", module + "/cmd/internal/render"}
		for _, above := range publicPackages[i+1:] {
			banned = append(banned, module+"/"+above)
		}
		assertNoImport(t, "./"+name, banned...)
	}
}
