package patch

import (
	"cmp"
	"context"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/mkpatch/mkpatch/internal/glob"
	"github.com/mkpatch/mkpatch/internal/reserved"
)

// A treeEntry is something found in a tree. The zero value stands for nothing.
type treeEntry struct {
	path string
	// mode has its permission bits only once the entry has been looked at.
	mode  fs.FileMode
	empty bool // a directory with nothing in it
}

func (e treeEntry) isRegular() bool { return e.path != "" && e.mode.IsRegular() }

// carried returns e if a patch can hold it, and else nothing.
func (e treeEntry) carried() treeEntry {
	if e.mode.IsRegular() || e.mode.Type() == fs.ModeSymlink {
		return e
	}
	return treeEntry{}
}

func (e treeEntry) gitMode() Mode {
	switch {
	case e.path == "":
		return 0
	case e.mode.Type() == fs.ModeSymlink:
		return Symlink
	case e.mode&0o100 != 0:
		return Executable
	}
	return Regular
}

// A pathPair is what the two trees hold at one path, or the ends of a rename.
type pathPair struct {
	old, new   treeEntry
	similarity int // of a rename
}

func (p pathPair) path() string { return cmp.Or(p.new.path, p.old.path) }

// list returns the files and links of both trees, paired and sorted by path,
// and warns of differences in all else.
func (t *treePair) list(ctx context.Context) (pairs []pathPair, warnings []Warning, err error) {
	exclude, err := glob.Compile(t.opts.Exclude)
	if err != nil {
		return nil, nil, err
	}
	old, new := treeLister{fsys: t.old, exclude: exclude}, treeLister{fsys: t.new, exclude: exclude}
	var oldErr error
	var wg sync.WaitGroup
	wg.Go(func() { oldErr = old.list(ctx) })
	err = new.list(ctx)
	wg.Wait()
	if err = cmp.Or(oldErr, err); err != nil {
		return nil, nil, err
	}
	for _, path := range slices.Compact(slices.Sorted(slices.Values(append(old.refused, new.refused...)))) {
		warnings = append(warnings, Warning{Name: path, Text: "left out, since some systems take this name for .git"})
	}
	pairs = make([]pathPair, 0, max(len(old.entries), len(new.entries)))
	for a, b := old.entries, new.entries; len(a)+len(b) > 0; {
		var p pathPair
		switch {
		case len(b) == 0 || len(a) > 0 && a[0].path < b[0].path:
			p.old, a = a[0], a[1:]
		case len(a) == 0 || b[0].path < a[0].path:
			p.new, b = b[0], b[1:]
		default:
			p.old, p.new, a, b = a[0], b[0], a[1:], b[1:]
		}
		warnings = append(warnings, t.uncarried(p)...)
		if p.old, p.new = p.old.carried(), p.new.carried(); p.path() != "" {
			pairs = append(pairs, p)
		}
	}
	return pairs, warnings, nil
}

type treeLister struct {
	fsys    fs.FS
	exclude glob.Set
	entries []treeEntry
	refused []string // odd spellings of .git, which a user may not expect to lose
}

func (l *treeLister) list(ctx context.Context) error {
	_, err := l.addChildren(ctx, ".", "")
	slices.SortFunc(l.entries, func(a, b treeEntry) int { return strings.Compare(a.path, b.path) })
	return err
}

func (l *treeLister) addChildren(ctx context.Context, dir, prefix string) (empty bool, err error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	children, err := fs.ReadDir(l.fsys, dir)
	if err != nil {
		return false, err
	}
	for _, child := range children {
		if err := l.add(ctx, prefix+child.Name(), child); err != nil {
			return false, err
		}
	}
	return len(children) == 0, nil
}

func (l *treeLister) add(ctx context.Context, path string, d fs.DirEntry) error {
	switch {
	case l.exclude.Match(path), d.IsDir() && l.exclude.Match(path+"/"):
		return nil
	case reserved.Name(d.Name()):
		if d.Name() != ".git" && reserved.Git(d.Name()) {
			l.refused = append(l.refused, path)
		}
		return nil
	case !d.IsDir():
		l.entries = append(l.entries, treeEntry{path: path, mode: d.Type()})
		return nil
	}
	info, err := d.Info()
	if err != nil {
		return err
	}
	i := len(l.entries)
	l.entries = append(l.entries, treeEntry{path: path, mode: info.Mode()})
	empty, err := l.addChildren(ctx, path, path+"/")
	l.entries[i].empty = empty
	return err
}
