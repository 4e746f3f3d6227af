package patch_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch"
)

func ExampleDiffText() {
	want, got := "one\ntwo\n", "one\n2\n"
	if diff := patch.DiffText("want", "got", want, got); diff != "" {
		fmt.Print(diff) // in a test: t.Error(diff)
	}
	// Output:
	// --- want
	// +++ got
	// @@ -1,2 +1,2 @@
	//  one
	// -two
	// +2
}

func ExampleFile_Counts() {
	p, err := patch.Parse(strings.NewReader("--- a/cmd/main.go\n+++ b/cmd/main.go\n@@ -7 +7,2 @@\n run()\n+// TODO\n"), nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range p.Files {
		added, removed := f.Counts()
		fmt.Printf("%s +%d -%d\n", f.Path(), added, removed)
	}
	// Output: cmd/main.go +1 -0
}

// A review bot comments on the lines that a patch adds.
func Example_review() {
	p, _ := patch.Parse(strings.NewReader("--- a/cmd/main.go\n+++ b/cmd/main.go\n@@ -7 +7,2 @@\n run()\n+// TODO\n"), nil)
	for _, f := range p.Files {
		for _, h := range f.Hunks {
			for line := range h.Lines() {
				if line.Op == hunk.Insert {
					fmt.Printf("%s:%d: %s", f.Path(), line.NewNumber, line.Text)
				}
			}
		}
	}
	// Output: cmd/main.go:8: // TODO
}
