package e2e

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
	"github.com/mkpatch/mkpatch/internal/tools/testtree"
)

// A caseEntry is a string, or an object with text, base64 or link and perhaps a mode.
type caseEntry fstest.MapFile

func (e *caseEntry) UnmarshalJSON(data []byte) error {
	v := struct {
		Text, Link, Mode string
		Base64           []byte
	}{Mode: "644"}
	if json.Unmarshal(data, &v.Text) != nil {
		if err := json.Unmarshal(data, &v); err != nil {
			return err
		}
	}
	mode, err := strconv.ParseUint(v.Mode, 8, 32)
	e.Data, e.Mode = slices.Concat(v.Base64, []byte(v.Text+v.Link)), fs.FileMode(mode)
	if v.Link != "" {
		e.Mode = fs.ModeSymlink
	}
	return err
}

type caseTree map[string]*caseEntry

func (c caseTree) below(prefix string) fstest.MapFS {
	tree := fstest.MapFS{}
	for name, e := range c {
		tree[prefix+name] = (*fstest.MapFile)(e)
	}
	return tree
}

func loadCases[T any](t *testing.T, name string) []T {
	t.Helper()
	testenv.WatchSource(t)
	data, err := os.ReadFile(filepath.Join(testenv.Root(), "testdata", "cases", name))
	var cases []T
	if err == nil {
		err = json.Unmarshal(data, &cases)
	}
	if err != nil || len(cases) == 0 {
		t.Fatalf("%d cases: %v", len(cases), err)
	}
	return cases
}

// runCase runs a program in dir, and fails unless it exits with want.
func runCase(t *testing.T, dir string, want int, argv ...string) []byte {
	t.Helper()
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CEILING_DIRECTORIES="+filepath.Dir(dir))
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	all := slices.Concat(stdout, stderr.Bytes())
	if got := cmd.ProcessState.ExitCode(); got != want {
		t.Fatalf("%q: exit status %d, want %d\n%s", argv, got, want, all)
	}
	return all
}

func layCase(t *testing.T, dir string, tree fstest.MapFS) {
	t.Helper()
	if err := testtree.Write(dir, tree); err != nil {
		t.Fatal(err)
	}
}

func checkCase(t *testing.T, dir string, want fstest.MapFS) {
	t.Helper()
	if err := testtree.Compare(os.DirFS(dir), want); err != nil {
		t.Fatal(err)
	}
	// These modes are the same under the usual umasks, so they have to be exact.
	for name, file := range want {
		if info, err := os.Lstat(filepath.Join(dir, name)); err != nil || file.Mode.Perm()&0o047 == 0o040 && info.Mode() != file.Mode {
			t.Fatalf("%s: got %v (%v), want mode %v", name, info, err, file.Mode)
		}
	}
}

func TestApplyCases(t *testing.T) {
	type applyCase struct {
		Name string
		// Files is the tree that applypatch runs in, and After what it has to
		// become, if it changes. Outside lies one level up and has to stay.
		Files, After, Outside caseTree
		Patch                 caseEntry
		Args                  []string
		Want                  string
		Says                  string // matches the output, in any case
	}
	exits := map[string]int{"applied": 0, "refused": 1, "error": 2}
	for _, c := range loadCases[applyCase](t, "apply.json") {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			whole := func(inside caseTree) fstest.MapFS {
				tree := inside.below("tree/")
				maps.Copy(tree, c.Outside.below(""))
				tree["x.patch"] = (*fstest.MapFile)(&c.Patch)
				return tree
			}
			dir := t.TempDir()
			layCase(t, dir, whole(c.Files))
			if c.After == nil {
				c.After = c.Files
			}
			argv := slices.Concat([]string{testenv.Command("applypatch"), "../x.patch"}, c.Args)
			said := runCase(t, filepath.Join(dir, "tree"), exits[c.Want], argv...)
			if !regexp.MustCompile("(?i)" + c.Says).Match(said) {
				t.Errorf("want /%s/ in:\n%s", c.Says, said)
			}
			checkCase(t, dir, whole(c.After))
			runCase(t, filepath.Join(dir, "tree"), exits[c.Want], argv...)
			checkCase(t, dir, whole(c.After))
		})
	}
}

func TestRoundTripCases(t *testing.T) {
	type roundTrip struct {
		Name     string
		Old, New caseTree
		Also     []string // the peers that have to take the patch too
	}
	peers := map[string][]string{
		"git": {"git", "apply", "../x.patch"},
		"gnu": {"patch", "-p1", "--batch", "--forward", "--no-backup-if-mismatch", "-i", "../x.patch"},
	}
	for _, c := range loadCases[roundTrip](t, "roundtrip.json") {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			dir, old, new := t.TempDir(), c.Old.below(""), c.New.below("")
			work := filepath.Join(dir, "old")
			layCase(t, work, old)
			layCase(t, filepath.Join(dir, "new"), new)
			runCase(t, dir, 0, testenv.Command("mkpatch"), "-o", "x.patch", "old", "new")
			runCase(t, dir, 0, testenv.Command("verifypatch"), "old", "new", "x.patch")
			thereAndBack := func(times int, argv ...string) {
				for range times {
					runCase(t, work, 0, argv...)
					checkCase(t, work, new)
				}
				for range times {
					runCase(t, work, 0, append(argv, "-R")...)
					checkCase(t, work, old)
				}
			}
			thereAndBack(2, testenv.Command("applypatch"), "../x.patch")
			for _, peer := range c.Also {
				testenv.Peer(t, peers[peer][0])
				thereAndBack(1, peers[peer]...)
			}
		})
	}
}
