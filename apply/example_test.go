package apply_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/patch"
)

func portPatch() *patch.Patch {
	p, err := patch.Parse(strings.NewReader(`--- a/app.ini
+++ b/app.ini
@@ -1,3 +1,3 @@
 [server]
-port = 80
+port = 443
 workers = 4
`), nil)
	if err != nil {
		log.Fatal(err)
	}
	return p
}

func ExampleBytes() {
	old := []byte("# local\n[server]\nport = 80\nworkers = 4\n")
	patched, report, err := apply.Bytes(context.Background(), old, nil, portPatch())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%soffset %d\n", patched, report.Files[0].Hunks[0].Offset)
	// Output:
	// # local
	// [server]
	// port = 443
	// workers = 4
	// offset 1
}

func ExampleDir() {
	dir, _ := os.MkdirTemp("", "example")
	defer os.RemoveAll(dir)
	_ = os.WriteFile(filepath.Join(dir, "app.ini"), []byte("[server]\nport = 80\nworkers = 4\n"), 0o666)

	for range 2 {
		report, err := apply.Dir(context.Background(), dir, nil, portPatch())
		fmt.Println(report.Files[0].Outcome, report.Changed, err)
	}
	// Output:
	// applied true <nil>
	// already-applied false <nil>
}

func ExampleNewPlan() {
	tree := fstest.MapFS{"app.ini": {Data: []byte("[server]\nport = 8080\nworkers = 4\n")}}
	_, err := apply.NewPlan(context.Background(), tree, nil, portPatch())
	if misfit, ok := errors.AsType[*apply.MisfitError](err); ok {
		fmt.Println(misfit)
		fmt.Printf("line %d is %q\n", misfit.Difference.Line, misfit.Difference.Got)
	}
	// Output:
	// app.ini: hunk 1 of 1 does not fit
	// line 2 is "port = 8080\n"
}

func ExampleVerify() {
	old := fstest.MapFS{"app.ini": {Data: []byte("[server]\nport = 80\nworkers = 4\n")}}
	new := fstest.MapFS{"app.ini": {Data: []byte("[server]\nport = 8443\nworkers = 4\n")}}
	_, err := apply.Verify(context.Background(), old, new, nil, portPatch())
	fmt.Println(err)
	// Output: app.ini: comes out different at line 2
}
