package e2e

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
)

var updateAPI = flag.Bool("update-api", false, "rewrite testdata/api.txt")

// TestAPI compares what the public packages export with testdata/api.txt, in
// which each line is a promise.
func TestAPI(t *testing.T) {
	testenv.WatchSource(t)
	got := exportedAPI(t)
	file := filepath.Join(testenv.Root(), "testdata", "api.txt")
	if *updateAPI {
		if err := os.WriteFile(file, []byte(strings.Join(got, "")), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	want := slices.Collect(strings.Lines(string(text)))
	for _, line := range want {
		if !slices.Contains(got, line) {
			t.Errorf("removed or changed, which breaks users: %s", line)
		}
	}
	for _, line := range got {
		if !slices.Contains(want, line) {
			t.Errorf("new; run 'make api' to promise it for good: %s", line)
		}
		if strings.Contains(line, module+"/internal/") {
			t.Errorf("users cannot name this type: %s", line)
		}
	}
}

func exportedAPI(t *testing.T) []string {
	var lines []string
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(strings.TrimSpace(goCommand(t, "list", "-export", "-f", "{{.Export}}", path)))
	})
	for _, name := range publicPackages {
		pkg, err := compiled.Import(module + "/" + name)
		if err != nil {
			t.Fatal(err)
		}
		scope := pkg.Scope()
		for _, id := range scope.Names() {
			if object := scope.Lookup(id); object.Exported() {
				lines = append(lines, declarations(object)...)
			}
		}
	}
	return lines
}

// shortName qualifies a name as its users write it. Internal packages keep
// their path, so that they stand out.
func shortName(p *types.Package) string {
	if strings.Contains(p.Path(), "/internal/") {
		return p.Path()
	}
	return p.Name()
}

// declarations returns a line for the object, and one for each of its exported
// fields and methods.
func declarations(object types.Object) []string {
	line := types.ObjectString(object, shortName)
	switch object := object.(type) {
	case *types.Const:
		line += " = " + object.Val().ExactString()
	case *types.TypeName:
		if object.IsAlias() {
			break
		}
		// Unexported fields are no promise.
		if head, _, ok := strings.Cut(line, " struct{"); ok {
			line = head + " struct"
		}
		return append([]string{line + "\n"}, members(object)...)
	}
	return []string{line + "\n"}
}

func members(object *types.TypeName) []string {
	var lines []string
	owner := object.Pkg().Name() + "." + object.Name()
	if s, ok := object.Type().Underlying().(*types.Struct); ok {
		for i := range s.NumFields() {
			if f := s.Field(i); f.Exported() {
				line := fmt.Sprintf("field %s.%s %s %s", owner, f.Name(), types.TypeString(f.Type(), shortName), s.Tag(i))
				lines = append(lines, strings.TrimSpace(line)+"\n")
			}
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
		if method.Obj().Exported() {
			lines = append(lines, types.ObjectString(method.Obj(), shortName)+"\n")
		}
	}
	return lines
}
