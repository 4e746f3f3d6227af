package patch_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/internal/tools/testtree"
	"github.com/mkpatch/mkpatch/patch"
)

func diffTrees(t rapid.TB, old, new fs.FS, opts *patch.Options) *patch.Patch {
	t.Helper()
	p, err := patch.DiffFS(context.Background(), old, new, opts)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// textTree makes a tree of names and contents, given in turn.
func textTree(pairs ...string) fstest.MapFS {
	tree := fstest.MapFS{}
	for pair := range slices.Chunk(pairs, 2) {
		tree[pair[0]] = &fstest.MapFile{Data: []byte(pair[1]), Mode: 0o644}
	}
	return tree
}

// outline has a word for each file: +created, -deleted, changed or from>to.
func outline(p *patch.Patch) string {
	var words []string
	for _, f := range p.Files {
		prefix := map[patch.Op]string{patch.Create: "+", patch.Delete: "-", patch.Rename: f.OldName[2:] + ">"}[f.Op]
		words = append(words, prefix+f.NewName[2:])
	}
	return strings.Join(words, " ")
}

func numberedLines(what string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintln(&b, what, i)
	}
	return b.String()
}

func TestTreeOutlines(t *testing.T) {
	long, big := numberedLines("line", 20), strings.Repeat("x", 1<<20)
	for _, c := range []struct {
		old, new fstest.MapFS
		opts     patch.Options
		want     string
	}{
		{textTree("a", "1"), textTree("a/b", "2", "a.c", "3", "a0", "4"), patch.Options{}, "-a +a.c +a/b +a0"},
		{textTree("a", big, "b", big+"1"), textTree("a", big, "b", big+"2"), patch.Options{}, "b"},
		{textTree("z", long), textTree("a", long, "m", "1"), patch.Options{}, "z>a +m"},
		{textTree("z", long), textTree("a", long), patch.Options{Renames: patch.NoRenames}, "+a -z"},
		{textTree("z", ""), textTree("a", ""), patch.Options{}, "+a -z"},
		{textTree("p/x", long, "p/y", long), textTree("q/a", long, "q/x", long), patch.Options{}, "p/y>q/a p/x>q/x"},
		{textTree("z", long), textTree("a", long+"more\n"), patch.Options{}, "+a -z"},
		{textTree("z", long), textTree("a", long+"more\nand more\n", "b", long+"more\n"), patch.Options{Renames: patch.SimilarRenames}, "+a z>b"},
		{textTree("z", long), textTree("a", long[:50]+numberedLines("other", 14)), patch.Options{Renames: patch.SimilarRenames}, "+a -z"},
		{textTree(".git/x", "1"), textTree("d/.git", "2", ".applypatch-txn/j", "3", ".gitignore", "4"), patch.Options{}, "+.gitignore"},
		{textTree("d/a.o", "1"), textTree("out/x", "2", "d/out", "3"), patch.Options{Exclude: []string{"*.o", "out/"}}, "+d/out"},
	} {
		if got := outline(diffTrees(t, c.old, c.new, &c.opts)); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestTreeWarnings(t *testing.T) {
	modes := func(modes map[string]fs.FileMode) fstest.MapFS {
		tree := fstest.MapFS{}
		for name, mode := range modes {
			tree[name] = &fstest.MapFile{Mode: mode}
		}
		return tree
	}
	const dir = fs.ModeDir | 0o755
	old := modes(map[string]fs.FileMode{
		"chmod": 0o644, "emptied": dir, "emptied/x": 0o644, "exec": 0o640, "filled": dir, "gone": dir,
		"kept": dir, "old-pipe": fs.ModeNamedPipe, "pipe": fs.ModeNamedPipe, "setuid": 0o755, "shut": dir,
	})
	new := modes(map[string]fs.FileMode{
		".GIT": 0o644, "chmod": 0o600, "device": fs.ModeDevice, "emptied": dir, "exec": 0o750, "filled": dir, "filled/x": 0o664,
		"kept": dir, "pipe": fs.ModeNamedPipe, "secret": 0o600, "setuid": fs.ModeSetuid | 0o755, "shut": fs.ModeDir | 0o700,
	})
	p := diffTrees(t, old, new, nil)
	var got []string
	for _, w := range p.Warnings {
		got = append(got, w.Name+": "+strings.TrimPrefix(w.Text, "a patch cannot "))
	}
	want := []string{
		".GIT: left out, since some systems take this name for .git",
		"chmod: carry the change of mode from 644 to 600",
		"device: carry a device",
		"emptied: carry an empty directory",
		"gone: remove an empty directory",
		"old-pipe: remove a named pipe",
		"secret: carry the mode 600",
		"setuid: carry the change of mode from 755 to 4755",
		"shut: carry the change of mode from 755 to 700",
	}
	if !slices.Equal(got, want) || outline(p) != "-emptied/x exec +filled/x +secret" {
		t.Errorf("got %s, with\n%s", outline(p), strings.Join(got, "\n"))
	}
}

// A watchedFS lets a test stand between a tree and its reader.
type watchedFS struct {
	fstest.MapFS
	open func(name string, f fs.File) (fs.File, error)
}

func (w watchedFS) Open(name string) (fs.File, error) {
	f, err := w.MapFS.Open(name)
	if err != nil {
		return nil, err
	}
	return w.open(name, f)
}

// A procFile is like those in /proc: it states no size and comes in dribbles.
type procFile struct{ fs.File }

func (f procFile) Read(p []byte) (int, error) { return iotest.OneByteReader(f.File).Read(p) }
func (procFile) Stat() (fs.FileInfo, error)   { return textTree("x", "").Stat("x") }

func TestStatedSizesAreNotTrusted(t *testing.T) {
	dribble := func(_ string, f fs.File) (fs.File, error) { return procFile{f}, nil }
	old, new := textTree("a", "same\n", "b", "one\n"), textTree("a", "same\n", "b", "one\ntwo\n")
	got := written(t, diffTrees(t, watchedFS{old, dribble}, watchedFS{new, dribble}, nil))
	if want := written(t, diffTrees(t, old, new, nil)); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestTreeErrorsEndTheWork(t *testing.T) {
	old, new := textTree("a", "1", "b", "1"), textTree("a", "2", "b", "2")
	denied := watchedFS{new, func(string, fs.File) (fs.File, error) { return nil, fs.ErrPermission }}
	if _, err := patch.DiffFS(t.Context(), old, denied, nil); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("an unreadable file gave %v", err)
	}
	calls, enough := 0, errors.New("enough")
	_, err := patch.DiffFSFunc(t.Context(), old, new, func(*patch.File) error { calls++; return enough }, nil)
	if !errors.Is(err, enough) || calls != 1 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}

func TestRenamesAmongManyAlikeReadLittle(t *testing.T) {
	const n = 300
	for name, own := range map[string]int{"some lines of their own": 10, "none": 0} {
		old, new := fstest.MapFS{}, fstest.MapFS{}
		for i := range n {
			text := numberedLines("licence", 60) + numberedLines(fmt.Sprint("file", i), own)
			old[fmt.Sprint("was", i)] = &fstest.MapFile{Data: []byte(text)}
			new[fmt.Sprint("is", i*7%n)] = &fstest.MapFile{Data: []byte(text + "edited\n")}
		}
		var opens atomic.Int64
		count := func(_ string, f fs.File) (fs.File, error) { opens.Add(1); return f, nil }
		p := diffTrees(t, watchedFS{old, count}, new, &patch.Options{Renames: patch.SimilarRenames})
		if len(p.Files) != n || opens.Load() > 6*n {
			t.Errorf("%s: %d changes after %d opens, want %d renames", name, len(p.Files), opens.Load(), n)
		}
		for _, f := range p.Files {
			if len(f.Hunks) != 1 || f.Hunks[0].NewLen()-f.Hunks[0].OldLen() != 1 || len(f.Hunks[0].Runs) != 2 {
				t.Fatalf("%s: not the file that moved:\n%s", name, written(t, f))
			}
		}
	}
}

func TestThreadsDoNotChangeThePatch(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	rapid.Check(t, func(t *rapid.T) {
		old, new := testtree.Trees(t, false)
		opts := drawOptions(t)
		runtime.GOMAXPROCS(1)
		one := written(t, diffTrees(t, old, new, opts))
		runtime.GOMAXPROCS(5)
		if five := written(t, diffTrees(t, old, new, opts)); five != one {
			t.Fatalf("one thread wrote\n%sand five\n%s", one, five)
		}
	})
}
