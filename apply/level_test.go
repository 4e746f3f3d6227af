package apply_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

func hashed(name, from, to string) string {
	index := "index " + blob.Hash([]byte(from+"\n")) + ".." + blob.Hash([]byte(to+"\n")) + "|"
	return header(name, name) + index + modify("a/"+name, "b/"+name, from, to)
}

func plainDelete(name, text string) string {
	return "--- " + name + "|+++ /dev/null|@@ -1 +0,0 @@|-" + text + "|"
}

func plainCreate(name, text string) string {
	return "--- /dev/null|+++ " + name + "|@@ -0,0 +1 @@|+" + text + "|"
}

// Each case runs twice in a root whose path ends in vendor/dep. An empty new tree
// means a refusal, says is in its hint or else in the one warning, and && parts patches.
func TestWhichFile(t *testing.T) {
	const shifted = "--- proj/x|+++ proj/x|@@ -1,3 +1,3 @@| a|-1|+2| b|"
	nested := strings.ReplaceAll(shifted, "proj", "proj/src")
	for _, c := range []struct{ name, old, patch, new, says string }{
		{"a namesake above the level of the names", "x=1|", modify("v1/lib/x", "v2/lib/x", "1", "2"), "", "fits with a strip level of 2"},
		{"a hash confirms a guess", "x=1|", hashed("lib/x", "1", "2"), "x=2|", ""},
		{"but not for other files", "x=1| y=3|z|", hashed("lib/x", "1", "2") + hashed("lib/y", "3", "4"), "", ""},
		{"the root's path confirms a guess", "x=1|", gitModify("vendor/dep/x", "1", "2"), "x=2|", ""},
		{"so does its last part", "x=1| y=3|", gitModify("dep/x", "1", "2") + gitDelete("dep/y", "3"), "x=2|", ""},
		{"but not its middle", "x=1|", gitModify("vendor/x", "1", "2"), "", "fits with a strip level of 2"},
		{"open names and an exact fit", "x=a|1|b|", shifted, "x=a|2|b|", "fits exactly with a strip level of 1"},
		{"open names and an offset", "x=top|a|1|b|", shifted, "", "fits with a strip level of 1"},
		{"an offset, and a directory that is left", "src/x=top|a|1|b|", nested, "src/x=top|a|2|b|", "fits with a strip level of 1"},
		{"an offset, and a second file", "x=top|a|1|b| y=3|", shifted + "&&" + modify("proj/y", "proj/y", "3", "4"), "x=top|a|2|b| y=4|", "fits with a strip level of 1"},
		{"an offset, and the stripped directory is here", "proj/k= src/x=top|a|1|b|", nested, "", "fits with a strip level of 1"},
		{"an offset, and two directories to strip", "src/x=top|a|1|b|", strings.ReplaceAll(nested, "proj", "lib/proj"), "", "fits with a strip level of 2"},
		{"open names and fuzz", "src/x=a|1|b|z|", strings.ReplaceAll(nested, ",3", ",4") + " c|", "", "fits with a strip level of 1"},
		{"the file does not fit, and a namesake does", "lib/x=5| x=1|", modify("proj/lib/x", "proj/lib/x", "1", "2"), "", "found with a strip level of 1"},
		{"or has the hash", "lib/x=5| x=1|", hashed("proj/lib/x", "1", "2"), "", "found with a strip level of 2"},
		{"a missing package, and an equal file", "pkg/b/x=1| x=1|", hashed("pkg/a/x", "1", "2"), "", "fits with a strip level of 3"},
		{"a missing package, and an exact fit", "pkg/b/x=1| x=1|", modify("pkg/a/x.orig", "pkg/a/x", "1", "2"), "", "fits with a strip level of 2"},
		{"an absolute name and an offset", "x=top|a|1|b|", strings.ReplaceAll(shifted, "proj", "/proj"), "", "fits with a strip level of 2"},
		{"a rename alone proves nothing", "a=1|", gitMove("rename", "lib/a", "lib/b"), "", "fits with a strip level of 2"},
		{"nor with open names", "a=1|", "diff --git lib/a lib/b|similarity index 100%|rename from lib/a|rename to lib/b|", "", "strip level of 1"},
		{"names that differ below a directory here", "lib/other= x=top|a|1|b|", strings.Replace(strings.ReplaceAll(shifted, "proj", "lib/p"), "p/", "p.orig/", 1), "", "strip level of 2"},
		{"git diff --no-index", "x=1|", modify("a/v1/x", "b/v2/x", "1", "2"), "x=2|", ""},
		{
			"a second run does not move up", "sub/x=1| sub/y=3| x=1| y=3|",
			modify("v1/sub/x", "v2/sub/x", "1", "2") + plainDelete("v1/sub/y", "3"), "sub/x=2| x=1| y=3|", "",
		},
		{"nor does a series that deletes what it edits", "sub/x=1| sub/k= x=1|", hashed("sub/x", "1", "2") + "&&" + gitDelete("sub/x", "2"), "sub/k= x=1|", ""},
		{"nor one that edits what it creates", "x=1|", gitCreate("sub/x", "1") + "&&" + hashed("sub/x", "1", "2"), "sub/x=2| x=1|", ""},
		{
			"patches without a say follow the others", "x=1| y=3|",
			plainCreate("proj/n", "5") + "&&" + modify("proj/x", "proj/x", "1", "2") + "&&" + plainDelete("proj/y", "3"), "x=2| n=5|", "fits exactly",
		},
		{"a deletion in the wrong directory", "shop/lib/x=1|", gitDelete("lib/x", "1"), "", "fits in the subdirectory shop"},
		{"a deletion at the wrong level", "lib/x=1|", gitDelete("shop/lib/x", "1"), "", "fits with a strip level of 2"},
		{"a deletion whose directory is here", "lib/k= shop/lib/x=1|", gitDelete("lib/x", "1"), "lib/k= shop/lib/x=1|", ""},
		{"a deletion with only a namesake elsewhere", "x=2|", gitDelete("lib/x", "1"), "x=2|", ""},
		{"a creation in the wrong directory", "shop/db/1=", gitCreate("db/2", "2"), "shop/db/1= db/2=2|", "found in the subdirectory shop"},
		{"a creation at the wrong level", "db/1=", gitCreate("shop/db/2", "2"), "db/1= shop/db/2=2|", "found with a strip level of 2"},
		{"a creation inside its directory", "1=", gitCreate("vendor/dep/2", "2"), "1= vendor/dep/2=2|", "found with a strip level of 3"},
		{"a creation in a new directory", "src/1=", gitCreate("db/2", "2"), "src/1= db/2=2|", ""},
		{"the hint names the tree that lacks the change", "new/x=2| old/x=1|", gitModify("x", "1", "2"), "", "fits in the subdirectory old"},
		{"or says that none does", "new/x=2|", gitModify("x", "1", "2"), "", "there already in the subdirectory new"},
		{"the shorter name, if it is the new one", "c=1| c.dist=1|", modify("c.dist", "c", "1", "2"), "c=2| c.dist=1|", ""},
		{"the shorter name, if it is the old one", "c=1| c.new=1|", modify("c", "c.new", "1", "2"), "c=2| c.new=1|", ""},
		{"a longer word is no suffix", "x.c=1| x.cpp=1|", modify("x.cpp", "x.c", "1", "2"), "x.c=1| x.cpp=2|", ""},
		{"nor is a longer number", "db1=1| db10=1|", modify("db10", "db1", "1", "2"), "db1=1| db10=2|", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "vendor", "dep")
			check(t, testtree.Write(dir, tree(c.old)))
			var patches []*patch.Patch
			for text := range strings.SplitSeq(c.patch, "&&") {
				patches = append(patches, parse(t, lines(text)))
			}
			report, err := apply.Dir(ctx, dir, &apply.Options{NoSync: true}, patches...)
			said, want := strings.Join(report.Warnings, "\n"), c.new
			if m, refused := errors.AsType[*apply.MisfitError](err); refused && c.new == "" {
				said, want = m.Hint, c.old
			} else if err != nil || c.new == "" || c.says == "" && said != "" {
				t.Fatalf("got %v and the warnings %q", err, said)
			}
			if !strings.Contains(said, c.says) {
				t.Errorf("it says %q, want %q", said, c.says)
			}
			if report, again := apply.Dir(ctx, dir, &apply.Options{NoSync: true}, patches...); report.Changed || (again == nil) != (err == nil) {
				t.Errorf("second run: changed %v, %v", report.Changed, again)
			}
			check(t, testtree.Compare(os.DirFS(dir), tree(want)))
		})
	}
}
