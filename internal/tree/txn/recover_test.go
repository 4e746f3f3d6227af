package txn

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func TestRecoveryLeavesEditsAlone(t *testing.T) {
	needUnix(t, "modes and links")
	const yours = "644 yours"
	for _, c := range []struct {
		path   string
		value  string   // "" deletes
		differ listing  // how else the result differs from before
		kept   []string // the old entries that are kept
	}{
		{path: "edit", value: yours},
		{path: "edit", value: "", kept: []string{"640 one"}},
		{path: "edit", value: "644 ", kept: []string{"640 one"}},
		{path: "sub/edit", value: yours},
		{path: "sub/edit", value: after["sub/edit"] + " and more"},
		{path: "mode", value: yours},
		{path: "link", value: yours, kept: []string{"-> same"}},
		{path: "made/deep/to", value: yours},
		{path: "from", value: yours, kept: []string{"600 moved"}},
		{path: "todir/file", value: yours, differ: listing{"todir": ""}, kept: []string{"644 five"}},
		{
			path: "tofile", value: yours, kept: []string{"644 six"},
			differ: listing{"tofile/a/b": "", "tofile/empty": ""},
		},
	} {
		for _, sys := range systems {
			top := crash(t, sys, before, after, switchOf("sub/edit"))
			must(t, os.RemoveAll(filepath.Join(top, c.path)))
			if c.value != "" {
				put(t, top, c.path, c.value)
			}
			report, err := sys.recover(t, top, nil)
			if err != nil || report.Outcome != Undone || !slices.Contains(report.Edited, c.path) || len(report.Kept) != len(c.kept) {
				t.Fatalf("%s, %s: %v, %v", c.path, sys.name, report, err)
			}
			want := before.with(c.differ).with(listing{c.path: c.value})
			for i, path := range report.Kept {
				if want[path] = c.kept[i]; parent(path) != "" {
					want[parent(path)] = "dir 700"
				}
			}
			expect(t, c.path+", "+sys.name, top, want)
		}
	}
}

func TestCompleteSwitchIsKeptWithItsEdits(t *testing.T) {
	needUnix(t, "modes")
	edits := listing{"edit": "640 yours", "from": "644 yours", "made/deep/to": "600 yours"}
	eachSystem(t, systems, func(t *testing.T, sys system) {
		top := crash(t, sys, before, after, nth(2, "state"))
		for path, value := range edits {
			put(t, top, path, value)
		}
		report, err := sys.recover(t, top, nil)
		if err != nil || report.Outcome != Finished || !slices.Equal(report.Edited, slices.Sorted(maps.Keys(edits))) {
			t.Fatalf("%v, %v", report, err)
		}
		expect(t, "finished", top, after.with(edits))
	})
}

// A program that has the old file open goes on writing to it.
func TestEditOfTheOldFileIsPutBack(t *testing.T) {
	needUnix(t, "renames of open files")
	old, new := listing{"f": "644 old"}, listing{"f": "644 new"}
	top := plant(t, old)
	f, err := os.OpenFile(top+"/f", os.O_WRONLY|os.O_APPEND, 0)
	must(t, err)
	defer f.Close()
	_ = commit(t, top, dieAt(nth(2, "state"), pass), plan(t, top, old, new))
	expectNoneTorn(t, "switched", list(t, top), new, new)
	_, err = f.WriteString(" and more")
	must(t, err)
	_, err = recoverTree(t, top, nil)
	must(t, err)
	expect(t, "recovered", top, listing{"f": "644 old and more"})
}

// After a failed deploy, someone may put the tree right with another tool.
func TestTreeMendedByHandStaysWhole(t *testing.T) {
	needUnix(t, "modes")
	old := listing{"a": "644 1", "b": "644 2", "mode": "644 3", "gone": "644 4"}
	new := listing{"a": "644 I", "b": "644 II", "mode": "755 3", "made": "644 V"}
	for want, mended := range map[Outcome]listing{Undone: old, Finished: new} {
		top := crash(t, systems[0], old, new, switchOf("b"))
		for path := range old.with(new) {
			must(t, os.RemoveAll(filepath.Join(top, path)))
			if mended[path] != "" {
				put(t, top, path, mended[path])
			}
		}
		if report, err := recoverTree(t, top, nil); err != nil || report.Outcome != want || report.Notes() != nil {
			t.Errorf("%v, %v; want outcome %v", report, err, want)
		}
		expect(t, "mended by hand", top, mended)
	}
}

func TestHardLinkedCopiesRecoverApart(t *testing.T) {
	needUnix(t, "counts of links")
	old, new := listing{"a": "644 1", "b": "644 2"}, listing{"a": "644 I", "b": "644 II"}
	everyCall(t, 10, func(f *fault) {
		top, twin := crash(t, systems[0], old, new, switchOf("b")), plant(t, nil)
		for path := range list(t, top) {
			must(t, os.Link(filepath.Join(top, path), filepath.Join(twin, path)))
		}
		f.lasting = true
		_, _ = recoverTree(t, top, f.gate)
		for _, dir := range []string{twin, top} {
			_, err := recoverTree(t, dir, nil)
			must(t, err)
			expect(t, f.struck, dir, old)
		}
	})
}

func TestCommitNeedsRecoveryFirst(t *testing.T) {
	top := crash(t, systems[0], before, after, switchOf("sub/edit"))
	want := list(t, top)
	if err := commit(t, top, nil, plan(t, top, nil, listing{"x": "644 x"})); !errors.Is(err, ErrUnfinished) {
		t.Fatalf("got %v", err)
	}
	expect(t, "after the refusal", top, want)
}

// readOnlyTop refuses to make entries in the top directory.
func readOnlyTop(next gate) gate {
	return func(op, path string, call func() error) error {
		if !strings.Contains(path, "/") && op != "fsync" && op != "syncfs" {
			return syscall.EACCES
		}
		return next(op, path, call)
	}
}

func TestTopThatIsNotWritable(t *testing.T) {
	old := listing{"a/f": "644 1", "b/c/f": "644 2", "b/gone": "644 3"}
	new := listing{"a/f": "644 one", "b/c/f": "644 two", "b/made/f": "644 four"}
	everyCall(t, 25, func(f *fault) {
		top := plant(t, old)
		f.lasting = true
		err := commit(t, top, readOnlyTop(f.gate), plan(t, top, old, new))
		expectRecovery(t, f.struck, systems[0], top, old, new)
		if f.struck == "" {
			must(t, err)
			expect(t, "the end", top, new)
		}
	})
}

func TestLodgingGoesWithItsLastFile(t *testing.T) {
	old := listing{"a/f": "644 1", "b/f": "644 2"}
	top := plant(t, old)
	err := commit(t, top, readOnlyTop((&fault{}).gate), plan(t, top, old, nil))
	must(t, err)
	if report, err := recoverTree(t, top, nil); err != nil || report.Outcome != Clean {
		t.Errorf("a journal is left: %v, %v", report, err)
	}
	expect(t, "the end", top, listing{"a": plainDir, "b": plainDir})
}

func TestUnusableJournalChangesNothing(t *testing.T) {
	needUnix(t, "modes and links")
	forge := func(steps ...*step) string {
		r := &record{state: stateMixed, id: "0123456789abcdef", steps: steps}
		return "600 " + string(r.head()) + string(r.tail())
	}
	good := forge(&step{op: opMkdir, path: "d"})
	for want, journal := range map[string]string{
		`unsafe path "../x"`:          forge(&step{op: opMkdir, path: "../x"}),
		`unsafe path "/etc/x"`:        forge(&step{op: opMkdir, path: "/etc/x"}),
		`unsafe path ".Git/hooks"`:    forge(&step{op: opMkdir, path: ".Git/hooks"}),
		"line 4 is malformed":         forge(&step{op: opMkdir, path: "a/b", up: 2}),
		"line 6 is malformed":         forge(&step{op: opCreate, path: "a"}),
		"needs a later release":       strings.Replace(good, "journal 1", "journal 3", 1),
		"list of steps is damaged":    strings.Replace(good, `"d"`, `"e"`, 1),
		"list of contents is damaged": good[:len(good)-3],
		"it is not a journal":         "644 my notes\n",
		"it is not a regular file":    "-> real",
	} {
		old := listing{journalName: journal, "real": good, "d": plainDir, "e": plainDir}
		top := plant(t, old)
		if _, err := recoverTree(t, top, nil); !errors.Is(err, ErrUnfinished) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		expect(t, want, top, old)
	}
}

func TestJournalCannotReachThroughLinks(t *testing.T) {
	needUnix(t, "links")
	old := listing{"d/edit": "644 old", "d/gone": "644 x", "d/last": "644 1"}
	new := listing{"d/edit": "644 new", "d/made/f": "644 y", "d/last": "644 2"}
	for _, target := range []string{".git", filepath.Join(plant(t, nil), "outside")} {
		top := crash(t, systems[0], old, new, switchOf("d/last"))
		moved := target
		if !filepath.IsAbs(target) {
			moved = filepath.Join(top, target)
		}
		must(t, os.Rename(top+"/d", moved))
		must(t, os.Symlink(target, top+"/d"))
		want := list(t, moved)
		report, err := recoverTree(t, top, nil)
		if err != nil || !slices.Contains(report.Edited, "d/edit") {
			t.Errorf("%v, %v", report, err)
		}
		expect(t, target, moved, want)
	}
}

func TestStrangersJournalIsNotObeyed(t *testing.T) {
	needRoot(t)
	for _, c := range []struct {
		mode   os.FileMode
		at     string
		obeyed bool
	}{
		{0o777, journalName, true},
		{0o777 | os.ModeSticky, journalName, false},
		{0o755, "sub/" + subdirJournalName, false},
	} {
		top := crash(t, systems[0], before, after, switchOf("sub/edit"))
		must(t, os.Rename(filepath.Join(top, journalName), filepath.Join(top, c.at)))
		must(t, os.Chown(filepath.Join(top, c.at), 4321, 4321))
		must(t, os.Chmod(top, c.mode))
		_, err := recoverTree(t, top, nil)
		if undone := maps.Equal(list(t, top), before); undone != c.obeyed || (err == nil) != c.obeyed {
			t.Errorf("%s in %v: undone %v, error %v", c.at, c.mode, undone, err)
		}
	}
}

func needRoot(t *testing.T) {
	t.Helper()
	if os.Geteuid() != 0 {
		t.Skip("skipped: only root can give files away")
	}
}
