package txn

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// A system may say that it lacks a call, from the start or only later, as when a run
// crosses into another mount. A commit has to do without.
func TestOptionalCallsAreNotSupportedAtEveryStep(t *testing.T) {
	for op, sys := range map[string]system{
		"exchange": systems[0], "move": systems[0], "fsync": systems[0], "syncfs": systems[1], "link": systems[2],
	} {
		t.Run(op, func(t *testing.T) {
			t.Parallel()
			for n := 1; ; n += stride() {
				top, calls := plant(t, before), 0
				warnings, err := sys.commit(t, top, func(o, _ string, call func() error) error {
					if o == op {
						calls++
					}
					if o == op && calls >= n {
						return errors.ErrUnsupported
					}
					return call()
				}, plan(t, top, before, after))
				if err != nil || warnings != nil {
					t.Fatalf("from call %d on: %v, %q", n, err, warnings)
				}
				expect(t, "without the call", top, after)
				switch {
				case calls == 0:
					t.Skip("skipped: this system never makes that call")
				case calls < n:
					return
				}
			}
		})
	}
}

func TestExchangeIsTriedOnOurOwnFiles(t *testing.T) {
	needUnix(t, "exchanges")
	for name, fake := range map[string]func(from, to string) error{
		"a plain rename": os.Rename,
		"nothing":        func(string, string) error { return nil },
	} {
		top := plant(t, before)
		err := commit(t, top, func(op, path string, call func() error) error {
			if op != "exchange" {
				return call()
			}
			stem, ours := strings.CutSuffix(filepath.Join(top, path), savedEnd)
			if !ours {
				t.Fatalf("%s: %s is exchanged", name, path)
			}
			return fake(stem+stagedEnd, stem+savedEnd)
		}, plan(t, top, before, after))
		must(t, err)
		expect(t, "an exchange that is "+name, top, after)
	}
}

// The gate acts as Windows does, whose rename does not replace a read-only file.
func TestReadOnlyFileIsReplacedAndPutBack(t *testing.T) {
	old, new := listing{"f": "444 old"}, listing{"f": "444 new"}
	for _, sys := range systems[2:] {
		everyCall(t, 15, func(f *fault) {
			top := plant(t, old)
			tree, done := sys.open(t, top, func(op, path string, call func() error) error {
				if info, err := os.Lstat(filepath.Join(top, path)); op == "rename" && err == nil && info.Mode()&0o200 == 0 {
					return fs.ErrPermission
				}
				return f.gate(op, path, call)
			})
			defer done()
			tree.top.guardsReadOnly = true
			switch warnings, err := tree.Commit(t.Context(), plan(t, top, old, new)); {
			case errors.Is(err, syscall.EIO) && strings.Contains(f.struck, "(metadata ") && list(t, top)["f"] == "644 old":
				// The call that was to make the old file read-only again has failed.
			case errors.Is(err, syscall.EIO):
				expect(t, f.struck, top, old)
			case err != nil:
				t.Fatalf("%s: %v", f.struck, err)
			case warnings == nil:
				expect(t, f.struck, top, new)
			}
		})
	}
}

func TestCursorHoldsFewDirectories(t *testing.T) {
	old := listing{"a/b/c/d/e/f": "644 1", "a/b/c/g/h": "644 2", "a/i": "644 3"}
	tree, done := open(t, plant(t, old), nil)
	defer done()
	tree.top.depth = 2
	at := cursor{tree.top}
	defer at.close()
	for _, path := range slices.Sorted(maps.Keys(old)) {
		dir, name := split(path)
		d, err := at.open(dir)
		must(t, err)
		if !d.holds(name, old[path][4:]) || len(at) > 3 {
			t.Errorf("%s: reached %s, with %d directories open", path, d.path, len(at))
		}
	}
}
