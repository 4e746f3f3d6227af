package e2e

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

// librarySource parses the public packages and all of ours that they import, for
// every system. It returns the files by import path.
func librarySource(t *testing.T, positions *token.FileSet) map[string][]*ast.File {
	t.Helper()
	testenv.WatchSource(t)
	args := []string{"list", "-deps"}
	for _, name := range publicPackages {
		args = append(args, "./"+name)
	}
	source := map[string][]*ast.File{}
	for pkg := range strings.FieldsSeq(goCommand(t, args...)) {
		dir, ours := strings.CutPrefix(pkg, module+"/")
		if !ours {
			continue
		}
		names, _ := filepath.Glob(filepath.Join(testenv.Root(), dir, "*.go"))
		for _, name := range names {
			if strings.HasSuffix(name, "_test.go") {
				continue
			}
			file, err := parser.ParseFile(positions, name, nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			source[pkg] = append(source[pkg], file)
		}
	}
	if len(source) <= len(publicPackages) {
		t.Fatalf("found only %d packages", len(source))
	}
	return source
}

func TestDocumentationShowsNoInternalName(t *testing.T) {
	var internal []string
	for pkg := range librarySource(t, token.NewFileSet()) {
		if strings.Contains(pkg, "/internal/") {
			internal = append(internal, path.Base(pkg))
		}
	}
	internalName := regexp.MustCompile(`.*(internal/|\b(` + strings.Join(internal, "|") + `)\.[A-Z]).*`)
	for _, name := range publicPackages {
		for _, line := range internalName.FindAllString(goCommand(t, "doc", "-all", "./"+name), -1) {
			t.Errorf("package %s shows: %s", name, line)
		}
	}
}

var exampleListing = regexp.MustCompile("(?m)^```go(?: (\\w+)\\.(Example\\w*))?$")

// TestGuideShowsTheExamples holds each listing of the guide to the example that
// its fence names, which go test runs.
func TestGuideShowsTheExamples(t *testing.T) {
	const page, maxLines = "docs/library.md", 10
	listings := exampleListing.FindAllStringSubmatch(docPages(t)[filepath.Join(testenv.Root(), page)], -1)
	if len(listings) == 0 {
		t.Fatal("the guide has no listings")
	}
	for _, listing := range listings {
		pkg, name := listing[1], listing[2]
		want := exampleBody(t, pkg, name)
		if got := testenv.Listing(t, page, pkg+"."+name); got != want {
			t.Errorf("the guide has\n%s\nand %s.%s is\n%s", got, pkg, name, want)
		}
		if code, _, checked := strings.Cut(want, "// Output:"); !checked || strings.Count(code, "\n") > maxLines {
			t.Errorf("%s.%s needs an output, and at most %d lines before it", pkg, name, maxLines)
		}
	}
}

// exampleBody returns the body of an example function, without its indentation.
func exampleBody(t *testing.T, pkg, name string) string {
	t.Helper()
	files, _ := filepath.Glob(filepath.Join(testenv.Root(), pkg, "*_test.go"))
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if _, rest, ok := strings.Cut(string(text), "\nfunc "+name+"() {"); ok {
			body, _, _ := strings.Cut(rest, "\n}\n")
			return strings.ReplaceAll(body, "\n\t", "\n")[1:] + "\n"
		}
	}
	t.Fatalf("a Go listing names no example that exists: %q in %q", name, pkg)
	return ""
}

// flagName matches "--target", "-p1" and "(-R)", but not "--- a/x" or "-1,3".
var flagName = regexp.MustCompile(`(^|[\s('"])(--[a-z][a-z-]+|-[a-zA-Z](\d|%d)?)($|[\s),.;='"])`)

// otherProgram matches flags of diff and git, which a message may name, and which
// the parser looks for in the command above a diff.
var otherProgram = regexp.MustCompile(`\b(diff|git( [a-z-]+)?)\(?( -[\w=-]+)+|^--initial-tab$`)

func TestLibraryNamesNoFlag(t *testing.T) {
	positions := token.NewFileSet()
	for _, files := range librarySource(t, positions) {
		for _, file := range files {
			for node := range ast.Preorder(file) {
				if s, ok := node.(*ast.BasicLit); ok && s.Kind == token.STRING {
					if text, _ := strconv.Unquote(s.Value); flagName.MatchString(otherProgram.ReplaceAllString(text, "")) {
						t.Errorf("%s: %s", positions.Position(s.Pos()), s.Value)
					}
				}
			}
		}
	}
}
