package e2e

import (
	"bytes"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mkpatch/mkpatch/internal/tools/testenv"
	"github.com/mkpatch/mkpatch/patch"
)

// A site is a tree on a disk that ignores case.
type site struct {
	t   *testing.T
	dir string
	// listed returns a path as the disk lists it.
	listed func(string) string
}

// contents maps the path of each file to what it holds.
type contents map[string]string

func (c contents) fs() fstest.MapFS {
	fsys := fstest.MapFS{}
	for path, data := range c {
		fsys[path] = &fstest.MapFile{Data: []byte(data), Mode: 0o644}
	}
	return fsys
}

func patchText(t *testing.T, old, new fs.FS, opts *patch.Options) string {
	t.Helper()
	var text bytes.Buffer
	p, err := patch.DiffFS(t.Context(), old, new, opts)
	if err == nil {
		_, err = p.WriteTo(&text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// eachDisk runs a test with a way to make sites, on each kind of disk that ignores case.
func eachDisk(t *testing.T, test func(t *testing.T, plant func(contents) site)) {
	t.Helper()
	testenv.WatchSource(t)
	run := func(name string, mount func(testing.TB) string, listed func(string) string) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			disk := mount(t)
			test(t, func(files contents) site {
				dir, err := os.MkdirTemp(disk, "site") //nolint:usetesting // It has to be on that disk.
				if err == nil {
					err = os.CopyFS(dir, files.fs())
				}
				if err != nil {
					t.Fatal(err)
				}
				return site{t, dir, listed}
			})
		})
	}
	run("keeping case", testenv.IgnoringCase, func(path string) string { return path })
	if runtime.GOOS == "linux" {
		run("losing case", testenv.LosingCase, strings.ToLower)
	}
}

// apply runs applypatch, which has to exit with status and leave want. It returns
// all that was said.
func (s site) apply(text string, status int, want contents, args ...string) string {
	s.t.Helper()
	cmd := exec.Command(testenv.Command("applypatch"), args...)
	cmd.Dir, cmd.Stdin = s.dir, strings.NewReader(text)
	said, _ := cmd.CombinedOutput()
	got, listed := contents{}, contents{}
	err := fs.WalkDir(os.DirFS(s.dir), ".", func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() || path == "record" {
			return err
		}
		data, err := os.ReadFile(filepath.Join(s.dir, path))
		got[path] = string(data)
		return err
	})
	for path, data := range want {
		listed[s.listed(path)] = data
	}
	if cmd.ProcessState.ExitCode() != status || err != nil || !maps.Equal(got, listed) {
		s.t.Fatalf("%q: %v, want status %d\n%s\nleft %q, %v\nwant %q\n%s", args, cmd.ProcessState, status, said, got, err, listed, text)
	}
	return string(said)
}

const poem = "one\ntwo\nthree\nfour\nfive\nsix\nseven\n"

func TestSpellingChanges(t *testing.T) {
	old := contents{
		"Moved": poem, "Edited": "edited\n" + poem, "rewritten": "a\n", "Émile": "accent\n", "Pkg/empty": "",
		"lib/Deep/f": "f\n", "lib/Deep/gone": "gone\n", "ToDir": "file\n",
	}
	new := contents{
		"MOVED": poem, "edited": "edited\n" + poem + "eight\n", "Rewritten": "b\n", "émile": "accent\n", "pkg/empty": "",
		"LIB/deep/F": "f\n", "LIB/made": "made\n", "todir/f": "in a directory\n",
	}
	eachDisk(t, func(t *testing.T, plant func(contents) site) {
		for _, opts := range []*patch.Options{{Renames: patch.SimilarRenames}, {Renames: patch.NoRenames}} {
			text := patchText(t, old.fs(), new.fs(), opts)
			s := plant(old)
			s.apply(text, 0, old, "--check")
			s.apply(text, 0, new)
			if said := s.apply(text, 0, new); s.listed("A") == "A" && strings.Count(said, "already") != strings.Count(said, "\n") {
				t.Errorf("the second run says:\n%s", said)
			}
			s.apply(text, 0, old, "-R")
			s.apply(text, 0, new, "--record", "record")
			s.apply("", 0, old, "--undo", "record")
			s.apply(text, 0, new, "--gnu", "-p1")
		}
	})
}

func TestSpellingKeepsAFileWhateverTheOrder(t *testing.T) {
	const create, remove = "--- /dev/null\n+++ b/NEWS\n@@ -0,0 +1 @@\n+x\n", "--- a/News\n+++ /dev/null\n@@ -1 +0,0 @@\n-x\n"
	eachDisk(t, func(_ *testing.T, plant func(contents) site) {
		for _, text := range []string{create + remove, remove + create} {
			plant(contents{"News": "x\n"}).apply(text, 0, contents{"NEWS": "x\n"})
			plant(contents{"News": "x\n"}).apply(text, 0, contents{"NEWS": "x\n"}, "--gnu", "-p1")
		}
	})
}

func TestSpellingOfStoredNamesStays(t *testing.T) {
	text := patchText(t, contents{"src/main.c": "a\n"}.fs(), contents{"src/main.c": "b\n", "src/new": "n\n"}.fs(), nil)
	eachDisk(t, func(_ *testing.T, plant func(contents) site) {
		plant(contents{"Src/Main.c": "a\n"}).apply(text, 0, contents{"Src/Main.c": "b\n", "Src/Main.c.orig": "a\n", "Src/new": "n\n"}, "-b")
	})
}

func TestSpellingOfADirectoryWithOtherFilesStays(t *testing.T) {
	text := patchText(t, contents{"pkg/f": "a\n"}.fs(), contents{"Pkg/f": "b\n"}.fs(), nil)
	eachDisk(t, func(t *testing.T, plant func(contents) site) {
		s, want := plant(contents{"pkg/f": "a\n", "pkg/cache": "c\n"}), contents{"pkg/f": "b\n", "pkg/cache": "c\n"}
		if said := s.apply(text, 0, want); !strings.Contains(said, "pkg: holds other files too, so it is not renamed to Pkg") {
			t.Errorf("it says:\n%s", said)
		}
		s.apply(text, 0, want)
	})
}

func TestSpellingsThatClashAreRefused(t *testing.T) {
	old := contents{"mark.h": "a\n"}
	eachDisk(t, func(t *testing.T, plant func(contents) site) {
		for _, new := range []contents{
			{"mark.h": "b\n", "MARK.h": "c\n"},
			{"mark.h": "a\n", "doc/f": "b\n", "Doc/F": "c\n"},
			{"mark.h": "a\n", "Doc": "b\n", "doc/f": "c\n"},
		} {
			if said := plant(old).apply(patchText(t, old.fs(), new.fs(), nil), 2, old, "--check"); !strings.Contains(said, "takes the two for one name") {
				t.Errorf("it says:\n%s", said)
			}
		}
		text := patchText(t, contents{}.fs(), contents{"Doc/a": "a\n", "doc/b": "b\n"}.fs(), nil)
		plant(old).apply(text, 0, contents{"mark.h": "a\n", "Doc/a": "a\n", "Doc/b": "b\n"})
	})
}

// These disks store no executable bit either.
func TestModesThatCannotBeStored(t *testing.T) {
	old, new := contents{"gains": "a\n", "loses": "b\n"}, contents{"gains": "a\n", "loses": "b\n", "made": "c\n"}
	from, to := old.fs(), new.fs()
	from["loses"].Mode, to["gains"].Mode, to["made"].Mode = 0o755, 0o755, 0o755
	text := patchText(t, from, to, nil)
	eachDisk(t, func(t *testing.T, plant func(contents) site) {
		if runtime.GOOS == "darwin" {
			t.Skip("skipped: this disk stores modes")
		}
		s := plant(old)
		verify := exec.Command(testenv.Command("verifypatch"), s.dir, plant(new).dir, "-")
		verify.Stdin = strings.NewReader(text)
		if said, err := verify.CombinedOutput(); err != nil {
			t.Errorf("verifypatch: %v\n%s", err, said)
		}
		s.apply(text, 0, new)
		if said := s.apply(text, 0, new); strings.Count(said, "already applied") != 3 {
			t.Errorf("the second run says:\n%s", said)
		}
	})
}
