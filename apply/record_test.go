//go:build unix

package apply_test

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

func snapshot(t rapid.TB, dir string) map[string]string {
	t.Helper()
	all, err := testtree.Snapshot(dir)
	check(t, err)
	return all
}

func expectSnapshot(t rapid.TB, what string, got, want map[string]string) {
	t.Helper()
	if differences := testtree.Differences(got, want); differences != nil {
		t.Fatalf("%s:\n%s", what, strings.Join(differences, ""))
	}
}

// Whatever list went before, the tree is as if only this one had been applied.
func TestRecordThroughRandomLists(t *testing.T) {
	dir, fresh := t.TempDir(), t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		first, _ := testtree.Trees(t, false)
		write := testtree.Dress(t, first)
		check(t, write(dir))
		original := snapshot(t, dir)
		opts := &apply.Options{Record: ".state/record", NoSync: true}
		for i, texts := range testtree.Lists(t, first) {
			var patches []*patch.Patch
			for _, text := range texts {
				t.Logf("list %d:\n%s", i, text)
				patches = append(patches, parse(t, text))
			}
			check(t, write(fresh))
			_, err := apply.Dir(ctx, fresh, &apply.Options{NoSync: true}, patches...)
			check(t, err)
			for run := range 2 {
				report, err := apply.Dir(ctx, dir, opts, patches...)
				if err != nil || run == 1 && report.Changed {
					t.Fatalf("list %d, run %d: changed %v, %v", i, run, report.Changed, err)
				}
			}
			got := snapshot(t, dir)
			maps.DeleteFunc(got, func(path, _ string) bool { return strings.HasPrefix(path, ".state") })
			expectSnapshot(t, fmt.Sprint("list ", i), got, snapshot(t, fresh))
		}
		_, err := apply.Undo(ctx, dir, opts.Record, opts)
		check(t, err)
		expectSnapshot(t, "undone", snapshot(t, dir), original)
	})
}

func TestUndoAfterLocalChanges(t *testing.T) {
	long := "a|b|c|d|e|f|g|h|"
	edit := "--- a/f|+++ b/f|@@ -1,4 +1,4 @@|-a|+A| b| c| d|"
	for _, c := range []struct{ name, old, patch, local, undone string }{
		{"an edit elsewhere in the file", "f=" + long, edit, "f=A" + long[1:] + "i|", "f=" + long + "i|"},
		{"an edit of a moved file", "f=" + long, gitMove("rename", "f", "d/g"), "d/g=" + long + "i|", "f=" + long + "i|"},
		{"all is back", "f=" + long + " x=1|", edit + gitDelete("x", "1") + gitCreate("n", "2"), "f=" + long + " x=1|", "f=" + long + " x=1|"},
		{"the source of a move is back", "f=1|", gitMove("rename", "f", "g"), "f=1| g=1|", "f=1|"},
		{"a file that was gone before stays gone", "k=", gitDelete("x", "1"), "k=", "k="},
		{"a new file in a new directory", "k=", gitCreate("d/n", "2"), "k= d/n=2| d/mine=", "k= d/mine="},
		{"an edit of the patched line", "f=" + long, edit, "f=Z" + long[1:], ""},
		{"an edit of a created file", "k=", gitCreate("n", "2"), "k= n=2|3|", ""},
		{"another file in place of a deleted one", "x=1|", gitDelete("x", "1"), "x=2|", ""},
		{"a patched file is gone", "f=" + long, edit, "k=", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir, opts := t.TempDir(), &apply.Options{Record: "R", NoSync: true}
			check(t, testtree.Write(dir, tree(c.old)))
			_, err := apply.Dir(ctx, dir, opts, parse(t, lines(c.patch)))
			check(t, err)
			record, err := os.ReadFile(dir + "/R")
			check(t, errors.Join(err, testtree.Write(dir, tree(c.local)), os.WriteFile(dir+"/R", record, 0o600)))
			before := snapshot(t, dir)
			report, err := apply.Undo(ctx, dir, "R", opts)
			if c.undone != "" {
				check(t, errors.Join(err, testtree.Compare(os.DirFS(dir), tree(c.undone))))
			} else if m, ok := errors.AsType[*apply.MisfitError](err); !ok || m.Patch != "the record R" || report.Record != apply.RecordKept {
				t.Errorf("got %v and %q, want a misfit", err, report.Record)
			} else {
				expectSnapshot(t, "refused", snapshot(t, dir), before)
			}
		})
	}
}

func TestCreatedFileKeepsItsModeAndOwner(t *testing.T) {
	create := func(mode, text string) string { return strings.Replace(gitCreate("key", text), "100644", mode, 1) }
	for _, c := range []struct {
		name, first, second string
		local, want         os.FileMode
	}{
		{"other content", create("100644", "1"), create("100644", "2"), 0o600, 0o600},
		{"a further patch", create("100644", "1"), create("100644", "1") + gitModify("key", "1", "2"), 0o640, 0o640},
		{"now executable", create("100644", "1"), create("100755", "2"), 0o600, 0o700},
		{"made executable by hand", create("100644", "1"), create("100644", "2"), 0o700, 0o700},
		{"now a secret", create("100644", "1"), create("100600", "2"), 0o640, 0o600},
		{"narrower than the patch asks", create("100600", "1"), create("100600", "2"), 0o400, 0o400},
		{"wider than the patch asks", create("100600", "1"), create("100600", "2"), 0o644, 0o600},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir, opts := t.TempDir(), &apply.Options{Record: "R", NoSync: true}
			_, err := apply.Dir(ctx, dir, opts, parse(t, lines(c.first)))
			check(t, errors.Join(err, os.Chmod(dir+"/key", c.local)))
			if os.Geteuid() == 0 {
				check(t, os.Chown(dir+"/key", 33, 34))
			}
			owner := strings.Fields(snapshot(t, dir)["key"])[1]
			for run := range 2 {
				if report, err := apply.Dir(ctx, dir, opts, parse(t, lines(c.second))); err != nil || report.Changed != (run == 0) {
					t.Fatalf("run %d: changed %v, %v", run, report.Changed, err)
				}
			}
			if got, want := snapshot(t, dir)["key"], fmt.Sprintf(`%v %s "2\n"`, c.want, owner); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}

func TestCopyKeepsItsMode(t *testing.T) {
	dir, opts, text := t.TempDir(), &apply.Options{Record: "R", NoSync: true}, lines(gitMove("copy", "example", "key"))
	check(t, testtree.Write(dir, tree("example=1|")))
	_, err := apply.Dir(ctx, dir, opts, parse(t, text))
	check(t, errors.Join(err, os.Chmod(dir+"/key", 0o600)))
	before := snapshot(t, dir)
	_, err = apply.Dir(ctx, dir, opts, parse(t, text))
	check(t, err)
	expectSnapshot(t, "second run", snapshot(t, dir), before)
}

func TestSameListWritesNothing(t *testing.T) {
	for _, text := range []string{
		gitMove("copy", "a", "c"), gitModify("a", "1", "3") + gitMove("copy", "a", "c"),
		gitMove("rename", "a", "b") + gitMove("rename", "b", "a"), gitMove("rename", "a", "c") + gitCreate("a", "3"),
	} {
		dir, opts := t.TempDir(), &apply.Options{Record: "R", NoSync: true}
		check(t, testtree.Write(dir, tree("a=1| b=2|")))
		for run := range 2 {
			if report, err := apply.Dir(ctx, dir, opts, parse(t, lines(text))); err != nil || report.Changed != (run == 0) {
				t.Errorf("%s, run %d: changed %v, %v", text, run, report.Changed, err)
			}
		}
		_, err := apply.Undo(ctx, dir, "R", opts)
		check(t, errors.Join(err, testtree.Compare(os.DirFS(dir), tree("a=1| b=2|"))))
	}
}

func TestLargeFileIsNotWrittenAgain(t *testing.T) {
	dir, opts := t.TempDir(), &apply.Options{Record: "R", NoSync: true}
	old := append([]byte(lines("1|2|3|4|")), bytes.Repeat([]byte(strings.Repeat("x", 1023)+"\n"), int(paged.Large>>10))...)
	check(t, os.WriteFile(dir+"/f", old, 0o644))
	for run := range 2 {
		report, err := apply.Dir(ctx, dir, opts, parse(t, lines("--- a/f|+++ b/f|@@ -1,4 +1,4 @@|-1|+one| 2| 3| 4|")))
		if err != nil || report.Changed != (run == 0) {
			t.Errorf("run %d: changed %v, %v", run, report.Changed, err)
		}
	}
}

// sealed returns a record with a right checksum.
func sealed(head, diffs string) string {
	head, diffs = lines("# applypatch record 1|"+head), lines(diffs)
	return fmt.Sprintf("%s# sha256 %x\n%s", head, sha256.Sum256([]byte(head+diffs)), diffs)
}

func TestBadRecordsChangeNothing(t *testing.T) {
	good := sealed("", gitCreate("f", "1")+gitCreate("g", "2"))
	for want, record := range map[string]string{
		"is not a record":          "my notes\n",
		"so it is left alone":      "",
		"needs a later release":    strings.Replace(good, "record 1", "record 2", 1),
		"its checksum is wrong":    strings.TrimSuffix(good, lines(gitCreate("g", "2"))),
		"is a damaged record":      strings.ReplaceAll(good, "\n", "\r\n"),
		"line 2 is malformed":      sealed(`# file 0644 0 0 "../outside"|`, ""),
		"line 3 is malformed":      sealed(`# made "d"|# dir 0755 0 0 ".git/hooks"|`, ""),
		"or has an unsafe path":    sealed(`# attr "user.x" "y"|`, ""),
		`the diff of "b/../x"`:     sealed("", gitDelete("../x", "1")),
		"leads out of the root":    sealed("", gitDelete("out/x", "1")),
		"out leads out":            sealed(`# mode 0666 0644 "out/outside"|`, ""),
		"a record that names itse": sealed(`# mode 0666 0600 "R"|`, ""),
	} {
		top := t.TempDir()
		check(t, testtree.Write(top, tree("outside= t/f=1| t/g=2| t/out>..")))
		check(t, os.WriteFile(top+"/t/R", []byte(record), 0o600))
		before := snapshot(t, top)
		_, undoing := apply.Undo(ctx, top+"/t", "R", nil)
		_, applying := apply.Dir(ctx, top+"/t", &apply.Options{Record: "R"}, parse(t, lines(gitCreate("n", "3"))))
		for _, err := range []error{undoing, applying} {
			if _, ok := errors.AsType[*apply.FileError](err); !ok || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
		expectSnapshot(t, want, snapshot(t, top), before)
	}
}

func TestPatchesCannotNameTheRecord(t *testing.T) {
	dir, opts := t.TempDir(), &apply.Options{Record: "via/R", NoSync: true}
	check(t, testtree.Write(dir, tree("d/k= via>d alias>d/R key=secret|")))
	_, err := apply.Dir(ctx, dir, opts, parse(t, lines(gitDelete("key", "secret"))))
	check(t, err)
	before := snapshot(t, dir)
	unlink := strings.Replace(gitDelete("via", "d"), "100644", "120000", 1) + `\ No newline at end of file|`
	for _, text := range []string{
		gitCreate("d/R", "1"), gitCreate("via/R", "1"), gitDelete("d/R", "1"), gitModify("alias", "1", "2"),
		gitMove("copy", "d/R", "public"), gitMove("rename", "key", "d/R"), gitCreate("d/R/x", "1"), unlink,
	} {
		_, err := apply.Dir(ctx, dir, opts, parse(t, lines(text)))
		if _, ok := errors.AsType[*apply.FileError](err); !ok {
			t.Errorf("%s: got %v", text, err)
		}
		expectSnapshot(t, text, snapshot(t, dir), before)
	}
}

func TestAnotherUsersRecord(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("it takes root to give files away")
	}
	plant := func(record string) string {
		dir := t.TempDir()
		check(t, errors.Join(testtree.Write(dir, tree("roots=1|")), os.WriteFile(dir+"/R", []byte(record), 0o600),
			os.Chown(dir, 1001, 1001), os.Chown(dir+"/R", 1001, 1001)))
		return dir
	}
	dir := plant(sealed(`# file 4750 0 0 "tool"|`, header("tool", "tool")+"deleted file mode 100755|index d00491f..0000000|--- a/tool|+++ /dev/null|@@ -1 +0,0 @@|-1|"))
	report, err := apply.Undo(ctx, dir, "R", nil)
	if got := snapshot(t, dir)["tool"]; err != nil || len(report.Warnings) != 1 || got != `-rwx------ 1001:1001 "1\n"` {
		t.Errorf("got %s, %q, %v", got, report.Warnings, err)
	}
	for _, record := range []string{sealed(`# file 0666 1001 1001 "roots"|`, ""), sealed("", gitModify("roots", "2", "1"))} {
		dir := plant(record)
		before := snapshot(t, dir)
		if _, err := apply.Undo(ctx, dir, "R", nil); err == nil || !strings.Contains(err.Error(), "another user's record") {
			t.Errorf("got %v", err)
		}
		expectSnapshot(t, "refused", snapshot(t, dir), before)
	}
}

// Every release has to undo testdata/record-v1, so it is never made anew.
func TestRecordVersion1(t *testing.T) {
	text, err := os.ReadFile("testdata/record-v1")
	dir := t.TempDir()
	check(t, errors.Join(err, testtree.Write(dir, tree("site.conf=port|443| run.sh=exit| new/motd=hello| uploads/keep= lib/b=moved|")),
		os.Chmod(dir+"/run.sh", 0o755), os.WriteFile(filepath.Join(dir, "R"), text, 0o600)))
	_, err = apply.Undo(ctx, dir, "R", nil)
	check(t, err)
	got := snapshot(t, dir)
	for path, about := range got {
		mode, rest, _ := strings.Cut(about, " ")
		owner, content, _ := strings.Cut(rest, " ")
		if got[path] = mode + " " + content; path == "keys/id" && os.Geteuid() == 0 && owner != "33:34" {
			t.Errorf("%s belongs to %s", path, owner)
		}
	}
	expectSnapshot(t, "undone", got, map[string]string{
		"site.conf": `-rw-r--r-- "port\n80\n"`, "run.sh": `-rw-r--r-- "exit\n"`, "uploads": `drwxr-xr-x ""`, "a": `-rw-r--r-- "moved\n"`,
		"keys": `drwx------ ""`, "keys/id": `-rw------- "\x00key"`, "current": `Lrwxrwxrwx "site.conf"`,
	})
}
