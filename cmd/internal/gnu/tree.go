package gnu

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/mkpatch/mkpatch/internal/tree"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// A workTree is the directory that a run changes: the current one, or that of
// an ORIGFILE that lies elsewhere.
type workTree struct {
	*overlay.Tree
	dir  string // absolute
	root *tree.Root
	// before holds what the current commit has replaced, since its renames and
	// copies read the tree as it was.
	before map[string]overlay.Entry
	// vacated holds the directories from which the plan has removed files.
	vacated map[string]bool
}

func openTree(ctx context.Context, origFile string, writing bool) (*workTree, error) {
	dir := rootFor(origFile)
	abs, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	access := tree.ReadUnlocked
	if writing {
		access = tree.Write
	}
	waiting := func() { warn("waiting for another run in this directory") }
	root, recovery, err := tree.Open(ctx, dir+".", access, txn.Options{Waiting: waiting})
	switch {
	case err != nil:
		return nil, err
	case recovery.Outcome != txn.Clean:
		warn(fmt.Sprint(recovery))
	case !writing:
		if unfinished, _ := txn.Unfinished(root); unfinished {
			warn("an earlier run is unfinished here; applypatch --recover makes the tree whole")
		}
	}
	return &workTree{Tree: overlay.Over(root), dir: abs, root: root, vacated: map[string]bool{}}, nil
}

// rootFor returns the directory to work in, as a prefix of origFile. It is the
// current one if origFile lies plainly below that.
func rootFor(origFile string) string {
	// Not filepath.Dir, which would cancel ".." against a linked directory.
	dir, _ := filepath.Split(origFile)
	for dir != "" && !isDir(dir) {
		dir, _ = filepath.Split(dir[:len(dir)-1])
	}
	unlinked, _ := filepath.EvalSymlinks(dir)
	if filepath.IsLocal(dir) && !dangerous(filepath.ToSlash(dir)) && unlinked == filepath.Clean(dir) {
		return ""
	}
	return dir
}

func (t *workTree) commit(ctx context.Context) error {
	changes, err := t.Changes()
	if err != nil {
		return err
	}
	warnings, err := t.root.Commit(ctx, changes)
	for _, text := range append(t.Warnings(), warnings...) {
		warn(text)
	}
	return err
}

// relative returns a name that is, or derives from, one that the user typed as
// a name below the root, if it lies there.
func (t *workTree) relative(typed string) (name string, inside bool) {
	abs, err := filepath.Abs(typed)
	if err == nil {
		name, err = filepath.Rel(t.dir, abs)
	}
	return filepath.ToSlash(name), err == nil && filepath.IsLocal(name)
}

func (t *workTree) startCommit() { t.before = map[string]overlay.Entry{} }

// getBefore is Get for the tree as it was before the current commit.
func (t *workTree) getBefore(path string) (overlay.Entry, error) {
	if e, ok := t.before[path]; ok {
		return e, nil
	}
	return t.Get(path)
}

// put is Set with a check that nothing stands in the way.
func (t *workTree) put(path string, e overlay.Entry) error {
	old, err := t.Get(path)
	if err != nil {
		return err
	}
	if e.Exists() && !old.Exists() {
		obstacle, err := t.Obstacle(path)
		if err != nil {
			return err
		}
		if obstacle != "" {
			return errors.New(obstacle)
		}
	}
	if _, ok := t.before[path]; !ok {
		t.before[path] = old
	}
	if old.Exists() && !e.Exists() {
		for at := range overlay.Parents(path) {
			t.vacated[at] = true
		}
	}
	t.Set(path, e)
	return nil
}

// stat describes what is on the disk at path, or returns nil.
func (t *workTree) stat(path string) fs.FileInfo {
	info, err := t.root.Lstat(path)
	if err != nil {
		return nil
	}
	return info
}

func isDir(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}
