package txn

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"pgregory.net/rapid"
)

// drawTree draws from so few names that files and directories often trade places.
func drawTree(t *rapid.T, label string) listing {
	paths := rapid.StringMatching(`[ab](/[ab]){0,2}|a-b|c`)
	values := rapid.SampledFrom([]string{"644 x", "644 y", "755 x", "644 ", "-> a", "-> ../b"})
	l := listing(rapid.MapOfN(paths, values, 0, 8).Draw(t, label))
	for _, path := range slices.Sorted(maps.Keys(l)) {
		for dir := parent(path); dir != ""; dir = parent(dir) {
			if l[dir] != "" {
				delete(l, path)
			}
		}
	}
	return storable(l)
}

func TestAnyTreeBecomesAnyOther(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old, new := drawTree(t, "old"), drawTree(t, "new")
		sys := rapid.SampledFrom(systems).Draw(t, "system")
		top := plant(t, old)
		crash := &fault{n: rapid.IntRange(1, 80).Draw(t, "crash"), lasting: true}
		_, _ = sys.commit(t, top, crash.gate, plan(t, top, old, new))
		if expectRecovery(t, crash.struck, sys, top, old, new) != Finished && crash.struck != "" {
			err := commit(t, top, nil, plan(t, top, old, new))
			must(t, err)
		}
		expect(t, "the end", top, new)
	})
}

func TestOddNames(t *testing.T) {
	needUnix(t, "such names")
	long := strings.Repeat("n", 255)
	old := listing{long + "/" + long: "644 old", "new\nline \"\\": "644 old", "end 00000000": "644 old"}
	if runtime.GOOS == "linux" {
		old["\xff\xfe/\x80"] = "644 old"
	}
	new := listing{"made/" + long + "/" + long: "644 made"}
	for path := range old {
		new[path] = "644 new"
	}
	top := crash(t, systems[0], old, new, nth(3, "exchange"))
	expectRecovery(t, "odd names", systems[0], top, old, new)
	err := commit(t, top, nil, plan(t, top, old, new))
	must(t, err)
	expect(t, "odd names", top, new)
}

func TestOnlyEmptiedDirectoriesGo(t *testing.T) {
	old := listing{"a/b/f": "644 x", "c/f": "644 x", "c/empty": plainDir, "idle": plainDir}
	top := plant(t, old)
	err := commit(t, top, nil, plan(t, top, old, nil))
	must(t, err)
	expect(t, "after deleting", top, listing{"c/empty": plainDir, "idle": plainDir})
}

func TestNoChangesWriteNothing(t *testing.T) {
	for _, changes := range [][]Change{nil, {{Path: "never/was"}}} {
		err := commit(t, plant(t, before), func(op, path string, _ func() error) error {
			return errors.New(op + " " + path)
		}, changes)
		must(t, err)
	}
}

func TestHardLinksKeepTheOldFile(t *testing.T) {
	needUnix(t, "modes")
	old := listing{"a": "644 x", "mode": "644 y"}
	top, twin := plant(t, old), plant(t, nil)
	for path := range old {
		must(t, os.Link(filepath.Join(top, path), filepath.Join(twin, path)))
	}
	// Replacing one name of a file changes the ctime that the other shows.
	must(t, os.Link(filepath.Join(top, "a"), filepath.Join(top, "b")))
	new := listing{"a": "644 A", "b": "644 B", "mode": "755 y"}
	err := commit(t, top, nil, plan(t, top, old.with(listing{"b": "644 x"}), new))
	must(t, err)
	expect(t, "the tree", top, new)
	expect(t, "its twin", twin, old)
}

func TestRollbackRestoresTheSameFile(t *testing.T) {
	old := listing{"f": "644 same"}
	when := time.Unix(1e9, 0)
	for _, sys := range systems[:3] {
		top := plant(t, old)
		changes := plan(t, top, old, listing{"f": "755 same"})
		changes[0].Exec, changes[0].ModTime = KeepExec, when
		_, err := sys.commit(t, top, failNth("state", 2), changes)
		if now := lstat(t, top, "f"); err == nil || !os.SameFile(now, changes[0].Before.Info) {
			t.Fatalf("%s: error %v, and the file is from %v", sys.name, err, now.ModTime())
		}
		_, err = sys.commit(t, top, nil, changes)
		if got := lstat(t, top, "f").ModTime(); err != nil || !got.Equal(when) {
			t.Fatalf("%s: error %v, time %v, want %v", sys.name, err, got, when)
		}
	}
}

func lstat(t tester, top, path string) fs.FileInfo {
	t.Helper()
	info, err := os.Lstat(filepath.Join(top, path))
	must(t, err)
	return info
}

func TestImpossibleChangesAreRefused(t *testing.T) {
	file := func(path string) Change { return Change{Path: path, After: File} }
	old := storable(listing{"full/f": "644 x", "repo/.git": plainDir, "link": "-> full"})
	for want, changes := range map[string][]Change{
		`unsafe path "../x"`:            {file("../x")},
		`unsafe path "/x"`:              {file("/x")},
		`unsafe path ""`:                {file("")},
		`unsafe path "a/./b"`:           {file("a/./b")},
		`unsafe path "a/.GIT/x"`:        {file("a/.GIT/x")},
		`unsafe path ".applypatch-txn"`: {file(journalName)},
		`unsafe path ".git/config"`:     {{Path: "x", After: File, Like: ".git/config"}},
		`unsafe path "repo/.git"`:       {file("repo")},
		"x: has two changes":            {file("x"), file("x")},
		"x: cannot be both":             {file("x"), file("x/y")},
		`while it holds "f"`:            {file("full")},
		"link: changed":                 {file("link/new")},
	} {
		top := plant(t, old)
		if err := commit(t, top, nil, changes); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		expect(t, want, top, old)
	}
}

// The files are large enough to start write-backs, and to outgrow the buffers.
func TestLargeFiles(t *testing.T) {
	new := listing{}
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		new[name] = "644 " + strings.Repeat(name, writeBackSize/2)
	}
	top := plant(t, nil)
	tree, done := open(t, top, nil)
	defer done()
	tree.fewSteps = 0
	_, err := tree.Commit(t.Context(), plan(t, top, nil, new))
	if err != nil || !maps.Equal(list(t, top), new) {
		t.Fatalf("the tree is wrong; error: %v", err)
	}
}

func TestContentErrorIsPassedOn(t *testing.T) {
	top, broken := plant(t, before), errors.New("broken")
	changes := plan(t, top, before, after)
	for i := range changes {
		if changes[i].Path == "sub/edit" {
			changes[i].Content = func([]byte) ([]byte, error) { return nil, broken }
		}
	}
	if err := commit(t, top, nil, changes); !errors.Is(err, broken) {
		t.Fatalf("got %v", err)
	}
	expect(t, "after the error", top, before)
}

func TestInfoFromElsewhereIsJudgedBySum(t *testing.T) {
	info, err := fstest.MapFS{"f": {}}.Stat("f")
	must(t, err)
	for content, want := range map[string]error{"644 old": nil, "644 odd": ErrChanged} {
		top := plant(t, listing{"f": content})
		changes := plan(t, top, listing{"f": "644 old"}, listing{"f": "644 new"})
		changes[0].Before.Info = info
		if err := commit(t, top, nil, changes); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", content, err, want)
		}
	}
}

func TestRunsTakeTurns(t *testing.T) {
	top := plant(t, nil)
	_, release := open(t, top, nil)
	root, err := os.OpenRoot(top)
	must(t, err)
	defer root.Close()
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := Open(ctx, root, Options{Waiting: cancel}); !errors.Is(err, context.Canceled) {
		t.Fatalf("a second Open returned %v", err)
	}
	expect(t, "while locked", top, nil)
	waits := 0
	tree, err := Open(t.Context(), root, Options{Waiting: func() { waits++; release() }})
	if err != nil || waits != 1 {
		t.Fatalf("after %d waits: %v", waits, err)
	}
	must(t, tree.Close())
}
