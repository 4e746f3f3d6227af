package testtree

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/internal/tree/txn"
	"github.com/mkpatch/mkpatch/patch"
)

// Lists draws lists of patches that each apply to tree. A list keeps the start of
// the one before, and goes on differently.
func Lists(t *rapid.T, tree fstest.MapFS) (lists [][]string) {
	versions, texts := []fstest.MapFS{tree}, []string(nil)
	for range rapid.IntRange(1, 3).Draw(t, "lists") {
		keep := rapid.IntRange(0, len(texts)).Draw(t, "kept")
		versions, texts = versions[:keep+1], slices.Clone(texts[:keep])
		for range rapid.IntRange(0, 2).Draw(t, "added") {
			last := versions[len(versions)-1]
			next := Next(t, last)
			for _, name := range slices.Sorted(maps.Keys(next)) {
				if file := next[name]; file.Mode.IsRegular() && rapid.IntRange(0, 7).Draw(t, "private") == 7 {
					file.Mode &^= 0o077
				}
			}
			var text bytes.Buffer
			p, err := patch.DiffFS(context.Background(), last, next, &patch.Options{Renames: patch.SimilarRenames, Modes: true})
			if err == nil {
				_, err = p.WriteTo(&text)
			}
			if err != nil {
				t.Fatal(err)
			}
			versions, texts = append(versions, next), append(texts, text.String())
		}
		lists = append(lists, texts)
	}
	return lists
}

// Dress draws what no patch carries for a tree: empty directories, unusual modes and,
// for root, owners. It returns the function that writes the tree with all that.
func Dress(t *rapid.T, tree fstest.MapFS) (write func(dir string) error) {
	var empty []string
	for range rapid.IntRange(0, 3).Draw(t, "empty directories") {
		empty = append(empty, drawName(t, false))
	}
	choices := rapid.SliceOfN(rapid.IntRange(0, 5), 16, 16).Draw(t, "looks")
	return func(dir string) error {
		if err := Write(dir, tree); err != nil {
			return err
		}
		for _, name := range empty {
			blocked := false
			for at := name; at != "."; at = filepath.ToSlash(filepath.Dir(at)) {
				blocked = blocked || tree[at] != nil
			}
			if !blocked {
				if err := os.MkdirAll(filepath.Join(dir, name), 0o755); err != nil {
					return err
				}
			}
		}
		n := 0
		return filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
			if n++; err != nil || path == dir {
				return err
			}
			return dress(path, info, choices[n%len(choices)])
		})
	}
}

// dress gives a file or directory one of six looks.
func dress(path string, info fs.FileInfo, choice int) (err error) {
	if choice >= 4 && os.Geteuid() == 0 {
		err = os.Lchown(path, 1000+choice, 2000+choice)
	}
	if info.Mode()&fs.ModeSymlink != 0 {
		return err
	}
	mode := info.Mode().Perm() &^ [...]fs.FileMode{0, 0, 0o077, 0o027, 0o007, 0}[choice]
	if choice == 5 && !info.IsDir() && os.Geteuid() == 0 {
		mode |= fs.ModeSetuid
	}
	return errors.Join(err, os.Chmod(path, mode))
}

// Snapshot describes all below dir, directories included: types, modes, owners and
// content.
func Snapshot(dir string) (map[string]string, error) {
	all := map[string]string{}
	err := filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err != nil || path == dir {
			return err
		}
		var content []byte
		if info.Mode().IsRegular() {
			content, err = os.ReadFile(path)
		} else if !info.IsDir() {
			var target string
			target, err = os.Readlink(path)
			content = []byte(target)
		}
		owner := txn.Describe(info)
		all[filepath.ToSlash(path[len(dir)+1:])] = fmt.Sprintf("%v %d:%d %q", info.Mode(), owner.UID, owner.GID, content)
		return err
	})
	return all, err
}

// Differences lists the paths at which two snapshots differ.
func Differences(got, want map[string]string) (lines []string) {
	for _, path := range slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(got)), maps.Keys(want))))) {
		if got[path] != want[path] {
			lines = append(lines, fmt.Sprintf("%s is %s, want %s\n", path, got[path], want[path]))
		}
	}
	return lines
}
