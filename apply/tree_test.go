package apply_test

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

// tree makes a tree of words such as "name=content" and "name>target".
func tree(words string) fstest.MapFS {
	files := fstest.MapFS{}
	for word := range strings.FieldsSeq(words) {
		if name, target, ok := strings.Cut(word, ">"); ok {
			files[name] = &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte(target)}
		} else {
			name, text, _ := strings.Cut(word, "=")
			files[name] = &fstest.MapFile{Mode: 0o644, Data: []byte(lines(text))}
		}
	}
	return files
}

func modify(old, new, from, to string) string {
	return "--- " + old + "|+++ " + new + "|@@ -1 +1 @@|-" + from + "|+" + to + "|"
}

func header(from, to string) string { return "diff --git a/" + from + " b/" + to + "|" }

func gitModify(name, from, to string) string {
	return header(name, name) + modify("a/"+name, "b/"+name, from, to)
}

func gitCreate(name, text string) string {
	return header(name, name) + "new file mode 100644|--- /dev/null|+++ b/" + name + "|@@ -0,0 +1 @@|+" + text + "|"
}

func gitDelete(name, text string) string {
	return header(name, name) + "deleted file mode 100644|--- a/" + name + "|+++ /dev/null|@@ -1 +0,0 @@|-" + text + "|"
}

func gitLink(name, target string) string {
	return strings.Replace(gitCreate(name, target), "100644", "120000", 1) + `\ No newline at end of file|`
}

func gitMove(verb, from, to string) string {
	return header(from, to) + "similarity index 100%|" + verb + " from " + from + "|" + verb + " to " + to + "|"
}

func TestTrees(t *testing.T) {
	for _, c := range []struct{ name, old, patch, new string }{
		{"lowest level that exists", "src/x=1| x=1|", modify("p/src/x", "p/src/x", "1", "2"), "src/x=2| x=1|"},
		{"absolute names", "etc/x=1|", modify("/old/etc/x", "/new/etc/x", "1", "2"), "etc/x=2|"},
		{"only the new name exists", "y=1|", modify("x", "y", "1", "2"), "y=2|"},
		{"both names exist", "x=1| y=2|", modify("x", "y", "1", "2"), "x=2| y=2|"},
		{
			"a deletion stays at its level", "src/x=1| src/y= x=1|",
			"--- old/src/x\t2024-01-01 00:00:00|+++ new/src/x\t1970-01-01 00:00:00 +0000|@@ -1 +0,0 @@|-1|", "src/y= x=1|",
		},
		{"so does one against /dev/null", "src/x=1| src/y= x=1|", "--- src/x|+++ /dev/null|@@ -1 +0,0 @@|-1|", "src/y= x=1|"},
		{
			"beside both trees, only the old one changes", "old/f=1| new/f=2| new/n=3|",
			modify("old/f", "new/f", "1", "2") + "--- old/n\t1970-01-01 00:00:00 +0000|+++ new/n\t2024-01-01 00:00:00|@@ -0,0 +1 @@|+3|",
			"old/f=2| old/n=3| new/f=2| new/n=3|",
		},
		{"a move as Subversion writes it", "a=1|", gitDelete("a", "1") + gitMove("rename", "a", "b"), "b=1|"},
		{"a link inside the root is followed", "d/x=1| l>d f>d/x", gitModify("l/x", "1", "2"), "d/x=2| l>d f>d/x"},
		{"one change through two names", "x=1| l>x", gitModify("l", "1", "2") + gitModify("x", "1", "2"), "x=2| l>x"},
		{"a directory makes way for a link to its new place", "d/x=1|", gitLink("d", "e") + gitMove("rename", "d/x", "e/x"), "d>e e/x=1|"},
		{"a chain of renames in one diff", "a=1| b=2|", gitMove("rename", "a", "b") + gitMove("rename", "b", "c"), "b=1| c=2|"},
		{"joined diffs that rename twice", "a=1|", gitMove("rename", "a", "b") + gitMove("rename", "b", "c"), "c=1|"},
		{"a copy of a changed file", "a=1|", gitModify("a", "1", "2") + gitMove("copy", "a", "b"), "a=2| b=1|"},
		{"three diffs of one line", "a=1|", gitModify("a", "1", "2") + gitModify("a", "2", "3") + gitModify("a", "3", "4"), "a=4|"},
		{"changed and then replaced by a link out", "a=1|", gitModify("a", "1", "2") + gitDelete("a", "2") + gitLink("a", "../x"), "a>../x"},
		{"a directory that comes and goes before a link out", "b=", gitCreate("a/x", "1") + gitDelete("a/x", "1") + gitLink("a", ".."), "a>.. b="},
		{
			"a rename to a name with a backslash", "a=1|",
			`diff --git a/a "b/x\\y"|similarity index 100%|rename from a|rename to "x\\y"|`, `x\y=1|`,
		},
		{"changed and then deleted", "a=1| b=", gitModify("a", "1", "2") + gitDelete("a", "2"), "b="},
	} {
		t.Run(c.name, func(t *testing.T) {
			thereAndBack(t, t.TempDir(), tree(c.old), tree(c.new), parse(t, lines(c.patch)))
		})
	}
}

func TestTreeMisfits(t *testing.T) {
	for _, c := range []struct {
		name, old, patch string
		cause            apply.Cause
		opts             apply.Options
	}{
		{name: "rename onto a file", old: "a=1| b=2|", patch: gitMove("rename", "a", "b"), cause: apply.Exists},
		{name: "rename of nothing", old: "c=", patch: gitMove("rename", "a", "b"), cause: apply.Missing},
		{name: "renamed but not edited", old: "b=1|", patch: gitMove("rename", "a", "b") + modify("a/a", "b/b", "1", "2"), cause: apply.PartlyApplied},
		{
			name: "another file at the end of a rename", old: "b=2|", patch: gitMove("rename", "a", "b") + "index d00491f..d00491f|",
			opts: apply.Options{Exact: true}, cause: apply.WrongHash,
		},
		{
			name: "filling a file that is not empty", old: "a=2|",
			patch: header("a", "a") + "index e69de29..d00491f|--- a/a|+++ b/a|@@ -0,0 +1 @@|+1|", cause: apply.Differs,
		},
		{name: "a directory in the way", old: "a/x=", patch: gitCreate("a", "1"), cause: apply.Exists},
		{name: "a file in the way", old: "a=", patch: gitCreate("a/x", "1"), cause: apply.Exists},
		{name: "a file and a directory of one name", patch: gitCreate("a/x", "1") + gitCreate("a", "1"), cause: apply.Exists},
		{name: "deleting a link as a file", old: "a>b b=1|", patch: gitDelete("a", "1"), cause: apply.Differs},
		{name: "undoing an edited copy", old: "a=1| b=2|", patch: gitMove("copy", "a", "b"), opts: apply.Options{Reverse: true}, cause: apply.Differs},
	} {
		t.Run(c.name, func(t *testing.T) {
			fallbacks := []apply.Fallback{apply.Refuse}
			if c.old != "" && c.cause != apply.PartlyApplied {
				fallbacks = append(fallbacks, apply.Merge) // even a partial result must not lose a file
			}
			for _, c.opts.OnMisfit = range fallbacks {
				dir := t.TempDir()
				check(t, testtree.Write(dir, tree(c.old)))
				_, err := apply.Dir(ctx, dir, &c.opts, parse(t, lines(c.patch)))
				if m, ok := errors.AsType[*apply.MisfitError](err); !ok || m.Cause != c.cause {
					t.Errorf("got %v, want the cause %s", err, c.cause)
				}
				check(t, testtree.Compare(os.DirFS(dir), tree(c.old)))
			}
		})
	}
}

func TestUnsafeNames(t *testing.T) {
	for name, text := range map[string]string{
		"parent":                   gitCreate("d/../../x", "1"),
		"parent that stays inside": gitCreate("d/../x", "1"),
		"absolute":                 "--- /dev/null|+++ /x|@@ -0,0 +1 @@|+1|",
		"rename out":               gitMove("rename", "f", "../x"),
		"copy in":                  gitMove("copy", "../secret", "x"),
		"git in capitals":          gitCreate("d/.GiT/hooks/x", "1"),
		"link into git":            gitCreate("hooks/x", "1"),
		"existing link":            gitCreate("out/x", "1"),
		"link to a file":           gitModify("secret", "1", "2"),
		"delete through a link":    gitDelete("out/secret", "1"),
		"new link, then create":    gitLink("l", "..") + gitCreate("l/x", "1"),
		"create, then new link":    gitCreate("l/x", "1") + gitLink("l", ".."),
		"new link, then modify":    gitLink("l", "..") + gitModify("l/secret", "1", "2"),
		"new absolute link":        gitLink("l", "/") + gitCreate("l/x", "1"),
		"renamed link":             gitMove("rename", "out", "l") + gitCreate("l/x", "1"),
		"loop":                     gitLink("l", "l") + gitCreate("l/x", "1"),
	} {
		t.Run(name, func(t *testing.T) {
			all := tree("secret=1| root/f=1| root/out>.. root/secret>../secret root/.git/hooks/h= root/hooks>.git/hooks")
			dir := t.TempDir()
			check(t, testtree.Write(dir, all))
			if _, err := apply.Dir(ctx, filepath.Join(dir, "root"), nil, parse(t, lines(text))); !errors.Is(err, apply.ErrUnsafeName) {
				t.Errorf("got %v, want an unsafe name", err)
			}
			check(t, testtree.Compare(os.DirFS(dir), all))
		})
	}
}

func TestHashes(t *testing.T) {
	index := func(old, new string) string {
		return "index " + blob.Hash([]byte(lines(old)))[:7] + ".." + blob.Hash([]byte(lines(new)))[:7] + " 100644|"
	}
	edited := lines(header("f", "f") + index("1|", "2|") + modify("a/f", "b/f", "1", "3"))
	got, report, err := apply.Bytes(ctx, []byte("1\n"), nil, parse(t, edited))
	if string(got) != "3\n" || err != nil || len(report.Warnings) != 1 {
		t.Errorf("an edited patch: got %q, %v, warnings %q", got, err, report.Warnings)
	}
	if _, _, err = apply.Bytes(ctx, []byte("1\n"), &apply.Options{Exact: true}, parse(t, edited)); !errors.As(err, new(*apply.MisfitError)) {
		t.Errorf("an edited patch under Exact: got %v", err)
	}
	if _, _, err = apply.Bytes(ctx, []byte("2\n"), nil, parse(t, edited)); err == nil {
		t.Error("a stale hash made an edited patch pass for applied")
	}
	adapted := lines(header("f", "f") + index("1|", "2|") + modify("a/f", "b/f", "9", "2"))
	got, report, err = apply.Bytes(ctx, []byte("9\n"), &apply.Options{Exact: true}, parse(t, adapted))
	if string(got) != "2\n" || err != nil || len(report.Warnings) != 0 {
		t.Errorf("a patch edited to fit another old file: got %q, %v, warnings %q", got, err, report.Warnings)
	}
	cut := lines(header("f", "f") + index("1|", "22|") + strings.TrimSuffix(modify("a/f", "b/f", "1", "22"), "2|"))
	if _, _, err = apply.Bytes(ctx, []byte("1\n"), nil, parse(t, cut)); !errors.As(err, new(*apply.FileError)) {
		t.Errorf("a patch cut inside its last line: got %v", err)
	}
	mailed := strings.Replace(gitCreate("f", "dos"), "---", index("", "dos~|")+"---", 1)
	got, _, err = apply.Bytes(ctx, nil, nil, parse(t, lines(strings.ReplaceAll(strings.ReplaceAll(mailed, " 100644|---", "|---"), "|", "~|"))))
	if string(got) != "dos\r\n" || err != nil {
		t.Errorf("a CRLF file in a CRLF patch: got %q, %v", got, err)
	}
}

func TestBinaryLimitCountsAllFiles(t *testing.T) {
	data := strings.Repeat("\x00", 600)
	p, err := patch.DiffFS(ctx, tree(""), tree("a="+data+" b=b"+data), nil)
	check(t, err)
	if _, err := apply.NewPlan(ctx, tree(""), &apply.Options{MaxBinarySize: 1200}, p); !errors.Is(err, apply.ErrBinaryTooLarge) {
		t.Errorf("got %v, want ErrBinaryTooLarge", err)
	}
	_, err = apply.NewPlan(ctx, tree(""), &apply.Options{MaxBinarySize: 1201}, p)
	check(t, err)
}

func TestCommitChecksThePlan(t *testing.T) {
	dir, old := t.TempDir(), tree("a=1| b=1|")
	check(t, testtree.Write(dir, old))
	plan, err := apply.NewPlan(ctx, old, nil, parse(t, lines(gitModify("a", "1", "2")+gitModify("b", "1", "2"))))
	check(t, err)
	edited := maps.Clone(old)
	maps.Copy(edited, tree("b=3|"))
	check(t, testtree.Write(dir, edited))
	if err := plan.Commit(ctx, dir); !errors.Is(err, apply.ErrChanged) {
		t.Errorf("got %v, want ErrChanged", err)
	}
	check(t, testtree.Compare(os.DirFS(dir), edited))
	check(t, testtree.Write(dir, old))
	check(t, plan.Commit(ctx, dir))
	check(t, testtree.Compare(os.DirFS(dir), tree("a=2| b=2|")))
}
