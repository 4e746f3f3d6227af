package e2e

import (
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

const module = "github.com/mkpatch/mkpatch"

// publicPackages lists them from the bottom up.
var publicPackages = []string{"myers", "hunk", "patch", "apply"}

var systems = []string{"linux", "darwin", "windows"}

// mayImport lists, from the bottom up, the groups that each group of packages may
// import besides itself. A package is in the group of the nearest folder at or
// above it that has a row. Tests may import anything.
var mayImport = map[string]string{
	"internal/sys":    "",
	"internal/names":  "",
	"internal/engine": "internal/sys",
	"internal/binary": "internal/sys internal/engine",

	// These know nothing of patches.
	"internal/tree":      "internal/sys internal/names",
	"internal/tree/walk": "internal/sys internal/names",

	"myers":          "internal/sys internal/engine",
	"hunk":           "internal/sys internal/engine myers",
	"patch/internal": "internal/sys internal/engine",
	"patch":          "internal/sys internal/engine internal/names internal/binary internal/tree/walk myers hunk patch/internal",

	// These know nothing of trees.
	"internal/names/strip": "patch",
	"internal/stow":        "internal/sys hunk patch",
	"internal/edit":        "internal/sys internal/engine internal/names internal/binary myers hunk patch",

	"apply": "internal/sys internal/engine internal/names internal/names/strip internal/binary internal/stow internal/edit internal/tree internal/tree/walk hunk patch",

	"cmd/internal":   library,
	"cmd":            library + " cmd/internal",
	"internal/tools": library,
	"e2e":            "",
}

const library = "myers hunk patch apply internal/sys internal/engine internal/names internal/names/strip " +
	"internal/binary internal/stow internal/edit internal/tree internal/tree/walk"

// groupOf returns the row of mayImport for a package of this module, or ".".
func groupOf(pkg string) string {
	for ; pkg != "."; pkg = path.Dir(pkg) {
		if _, ok := mayImport[pkg]; ok {
			break
		}
	}
	return pkg
}

// assertNoImport checks that on no system pattern depends, however indirectly,
// on a banned package or one below it.
func assertNoImport(t *testing.T, pattern string, banned ...string) {
	t.Helper()
	for _, system := range systems {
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
		"github.com/aymanbagabas/go-udiff",
		"github.com/bluekeyes/go-gitdiff",
		"github.com/rogpeppe/go-internal",
		"github.com/sergi/go-diff",
		"pgregory.net/rapid",
		"testing",
		"os/exec",
	)
}

// Loading the C library takes longer than a small job. Importing net or os/user is
// enough to link it.
func TestCommandsNeedNoCgo(t *testing.T) {
	testenv.WatchSource(t)
	t.Setenv("GOOS", "linux")
	t.Setenv("CGO_ENABLED", "1")
	if found := strings.Fields(goCommand(t, "list", "-deps", "-f", "{{if .CgoFiles}}{{.ImportPath}}{{end}}", "./cmd/...")); len(found) > 0 {
		t.Errorf("the commands import %v, which use cgo", found)
	}
}

func TestImportsRunOneWay(t *testing.T) {
	testenv.WatchSource(t)
	for _, system := range systems {
		t.Setenv("GOOS", system)
		for line := range strings.Lines(goCommand(t, "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")) {
			names := strings.Fields(line)
			pkg := strings.TrimPrefix(names[0], module+"/")
			group := groupOf(pkg)
			if group == "." {
				t.Errorf("%s is in no group: add its folder to mayImport and to docs/architecture.md", pkg)
				continue
			}
			allowed := append(strings.Fields(mayImport[group]), group)
			for _, name := range names[1:] {
				if dep, ours := strings.CutPrefix(name, module+"/"); ours && !slices.Contains(allowed, groupOf(dep)) {
					t.Errorf("on %s, %s imports %s, but %s may not import %s", system, pkg, dep, group, groupOf(dep))
				}
			}
		}
	}
}
