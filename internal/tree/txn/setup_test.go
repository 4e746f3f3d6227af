package txn

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/zeebo/xxh3"
)

// A listing describes a tree. Its values are "MODE CONTENT" for a file,
// "-> TARGET" for a link and "dir MODE" for a directory. Directories of mode
// 755 are listed only when they are empty.
type listing map[string]string

const plainDir = "dir 755"

// tester is what *testing.T and *rapid.T have in common.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
	Cleanup(func())
}

func must(t tester, err error) {
	if err != nil {
		t.Helper()
		t.Fatalf("%v", err)
	}
}

// plant makes a tree, in memory if it can, since the tests make thousands.
func plant(t tester, l listing) string {
	t.Helper()
	if _, err := os.Stat(memory); err != nil {
		return plantIn(t, "", l)
	}
	return plantIn(t, memory, l)
}

func plantIn(t tester, dir string, l listing) string {
	t.Helper()
	top, err := os.MkdirTemp(dir, "txn-")
	must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(top) })
	for _, path := range slices.Sorted(maps.Keys(l)) {
		put(t, top, path, l[path])
	}
	return top
}

func put(t tester, top, path, value string) {
	t.Helper()
	path = filepath.Join(top, path)
	must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	switch first, rest, _ := strings.Cut(value, " "); first {
	case "->":
		must(t, os.Symlink(rest, path))
	case "dir":
		must(t, os.Mkdir(path, 0o700))
		must(t, os.Chmod(path, octal(rest)))
	default:
		must(t, os.WriteFile(path, []byte(rest), 0o600))
		must(t, os.Chmod(path, octal(first)))
	}
}

func octal(s string) fs.FileMode {
	n, _ := strconv.ParseUint(s, 8, 32)
	return fs.FileMode(n)
}

func describe(t tester, path string, info fs.FileInfo) string {
	t.Helper()
	switch {
	case info.IsDir():
		return fmt.Sprintf("dir %o", info.Mode().Perm()&^alwaysSet)
	case info.Mode().IsRegular():
		data, err := os.ReadFile(path)
		must(t, err)
		return fmt.Sprintf("%o %s", info.Mode().Perm()&^alwaysSet, data)
	}
	target, err := os.Readlink(path)
	must(t, err)
	return "-> " + target
}

func list(t tester, top string) listing {
	t.Helper()
	l := listing{}
	must(t, filepath.Walk(top, func(path string, info fs.FileInfo, err error) error {
		if err == nil && path != top {
			l.add(filepath.ToSlash(path[len(top)+1:]), describe(t, path, info))
		}
		return err
	}))
	return l
}

// add has to be given a directory before what is in it.
func (l listing) add(path, value string) {
	if l[parent(path)] == plainDir {
		delete(l, parent(path))
	}
	l[path] = value
}

func (l listing) with(more listing) listing {
	sum := listing{}
	maps.Copy(sum, l)
	maps.Copy(sum, more)
	maps.DeleteFunc(sum, func(_, value string) bool { return value == "" })
	return sum
}

func expect(t tester, what, top string, want listing) {
	t.Helper()
	got := list(t, top)
	var diffs []string
	for _, path := range slices.Sorted(maps.Keys(got.with(want))) {
		if got[path] != want[path] {
			diffs = append(diffs, fmt.Sprintf("%q is %q, want %q", path, got[path], want[path]))
		}
	}
	if diffs != nil {
		t.Fatalf("%s:\n%s", what, strings.Join(diffs, "\n"))
	}
}

func parse(value string) (kind Kind, mode fs.FileMode, data string) {
	switch first, rest, _ := strings.Cut(value, " "); first {
	case "", "dir":
		return Absent, 0, ""
	case "->":
		return Symlink, 0, rest
	default:
		return File, octal(first), rest
	}
}

// plan stands in for the planner. A new file is like the old one at its path,
// or else like an old one of equal content.
func plan(t tester, top string, old, new listing) []Change {
	t.Helper()
	var changes []Change
	for path := range old.with(new) {
		oldKind, oldMode, oldData := parse(old[path])
		kind, mode, data := parse(new[path])
		if old[path] == new[path] || oldKind == Absent && kind == Absent {
			continue
		}
		c := Change{Path: path, After: kind, Content: func(buf []byte) ([]byte, error) { return append(buf[:0], data...), nil }}
		if oldKind != Absent {
			info, err := os.Lstat(filepath.Join(top, path))
			must(t, err)
			c.Before = Seen{oldKind, info, xxh3.HashString128(oldData)}
		}
		for source, value := range old {
			if kind == File && value == new[path] {
				c.Like = source
			}
		}
		if kind == File && oldKind == File && c.Like == "" {
			c.Like = path
		}
		if mode&0o100 != 0 {
			c.Exec = SetExec
		} else if oldMode&0o100 != 0 {
			c.Exec = ClearExec
		}
		changes = append(changes, c)
	}
	return changes
}

// open locks a tree. With a gate, it takes one step at a time.
func open(t tester, top string, g gate) (tree *Tree, done func()) {
	t.Helper()
	root, err := os.OpenRoot(top)
	must(t, err)
	tree, err = Open(context.Background(), root, Options{})
	must(t, err)
	if g != nil {
		tree.top.gate, tree.workers = g, 1
	}
	return tree, func() {
		must(t, tree.Close())
		must(t, root.Close())
	}
}

func commit(t tester, top string, g gate, changes []Change) error {
	t.Helper()
	tree, done := open(t, top, g)
	defer done()
	_, err := tree.Commit(context.Background(), changes)
	return err
}

func recoverTree(t tester, top string, g gate) (Recovery, error) {
	t.Helper()
	tree, done := open(t, top, g)
	defer done()
	return tree.Recover(context.Background())
}

// The trees of a commit that does one of everything.
var (
	before = storable(listing{
		"same":           "644 same",
		"edit":           "640 one",
		"sub/edit":       "444 two",
		"mode":           "644 script",
		"gone/deep/file": "644 three",
		"from":           "600 moved",
		"refill":         "dir 750",
		"refill/old":     "644 four",
		"todir":          "644 five",
		"tofile":         "dir 700",
		"tofile/a/b":     "644 six",
		"tofile/empty":   plainDir,
		"link":           "-> same",
		"linktodir":      "-> sub",
		"tolink":         "644 seven",
	})
	after = storable(listing{
		"same":          "644 same",
		"edit":          "640 ONE",
		"sub/edit":      "444 TWO",
		"mode":          "755 script",
		"made/deep/to":  "600 moved",
		"refill":        "dir 750",
		"refill/new":    "755 FOUR",
		"todir/file":    "644 FIVE",
		"tofile":        "644 SIX",
		"link":          "-> edit",
		"linktodir/new": "644 ",
		"tolink":        "-> nowhere",
	})
)

// A system is a way in which the switch can go.
type system struct {
	name     string
	lacks    []string
	byVolume bool
}

var systems = []system{
	{name: "exchange and fsync"},
	{name: "exchange and syncfs", byVolume: true},
	{name: "links", lacks: []string{"exchange", "move"}},
	{name: "copies", lacks: []string{"exchange", "move", "link"}, byVolume: true},
}

func eachSystem(t *testing.T, systems []system, test func(*testing.T, system)) {
	t.Helper()
	for _, sys := range systems {
		t.Run(sys.name, func(t *testing.T) {
			if !hasExchange && sys.lacks == nil && testing.Short() {
				t.Skip("skipped: here that is the same as links")
			}
			t.Parallel()
			test(t, sys)
		})
	}
}

func (sys system) open(t tester, top string, g gate) (*Tree, func()) {
	t.Helper()
	tree, done := open(t, top, func(op, path string, call func() error) error {
		switch {
		case slices.Contains(sys.lacks, op):
			return errors.ErrUnsupported
		case g == nil:
			return call()
		}
		return g(op, path, call)
	})
	if tree.fewSteps = math.MaxInt; sys.byVolume {
		tree.fewSteps = 0
	}
	return tree, done
}

func (sys system) commit(t tester, top string, g gate, changes []Change) ([]string, error) {
	t.Helper()
	tree, done := sys.open(t, top, g)
	defer done()
	return tree.Commit(context.Background(), changes)
}

func (sys system) recover(t tester, top string, g gate) (Recovery, error) {
	t.Helper()
	tree, done := sys.open(t, top, g)
	defer done()
	return tree.Recover(context.Background())
}
