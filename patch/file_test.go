package patch_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/patch"
)

func TestPath(t *testing.T) {
	const body = "@@ -1 +1 @@\n-a\n+b\n"
	modify := func(old, new string) string { return "--- " + old + "\n+++ " + new + "\n" + body }
	move := func(verb, header, from, to string) string {
		return fmt.Sprintf("diff --git %s\n%s from %s\n%[2]s to %[4]s\n", header, verb, from, to)
	}
	for _, c := range []struct{ text, path, source string }{
		{modify("a/src/x", "b/src/x"), "src/x", "src/x"},
		{modify("a/a/x", "b/a/x"), "a/x", "a/x"},
		{modify("a/x", "a/x"), "a/x", "a/x"},
		{modify("/etc/x", "/etc/x"), "/etc/x", "/etc/x"},
		{modify("/tmp/v1/src/x", "/tmp/v2/src/x"), "src/x", "src/x"},
		{modify("src/x.orig", "src/x"), "src/x", "src/x.orig"},
		{modify("a/x.orig", "b/x"), "x", "x.orig"},
		{modify("ax", "bx"), "bx", "ax"},
		{"--- /dev/null\n+++ b/src/x\n@@ -0,0 +1 @@\n+a\n", "src/x", "src/x"},
		{"--- /dev/null\n+++ src/x\n@@ -0,0 +1 @@\n+a\n", "src/x", "src/x"},
		{"--- a/src/x\n+++ /dev/null\n@@ -1 +0,0 @@\n-a\n", "src/x", "src/x"},
		{"diff --git i/x y w/x y\nnew file mode 100644\n", "x y", "x y"},
		{"diff --git b/x b/x\ndeleted file mode 100644\n", "b/x", "b/x"},
		{move("rename", "a/src/x b/lib/x", "src/x", "lib/x"), "lib/x", "src/x"},
		{move("rename", "src/x lib/y", "src/x", "lib/y"), "lib/y", "src/x"},
		{move("rename", "a/x b/x", "a/x", "b/x"), "b/x", "a/x"},
		{move("copy", "a/x b/y", "x", "y"), "y", "x"},
		{"1c1\n< a\n---\n> b\n", "", ""},
	} {
		p, err := patch.Parse(strings.NewReader(c.text), nil)
		if err != nil {
			t.Fatalf("%v in\n%s", err, c.text)
		}
		if f := p.Files[0]; f.Path() != c.path || f.Reverse().Path() != c.source {
			t.Errorf("got %q from %q, want %q from %q, in\n%s", f.Path(), f.Reverse().Path(), c.path, c.source, c.text)
		}
	}
}

func TestStringLeavesJSONAndNumbersAlone(t *testing.T) {
	data, err := json.Marshal(&patch.Patch{Files: []*patch.File{{NewMode: patch.Regular}}})
	if err != nil || !strings.Contains(string(data), `"OldMode":0,"NewMode":33188,`) {
		t.Errorf("got %s, %v", data, err)
	}
	if got := fmt.Sprintf("%v %[1]o %[1]d %v", patch.Executable, patch.Mode(0)); got != "100755 100755 33261 000000" {
		t.Errorf("got %q", got)
	}
}

func TestStringNeverGivesPartOfAPatch(t *testing.T) {
	p := diffTexts(t, "a\n", "b\n", nil)
	p.Files = append(p.Files, (&patch.File{Op: patch.Copy, OldName: "a/x", NewName: "b/y"}).Reverse())
	if got, want := p.String(), "b/y: a reversed copy cannot be written as a patch"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
