package patch

import (
	"cmp"
	"context"
	"io/fs"
	"slices"

	"github.com/mkpatch/mkpatch/internal/names/glob"
	"github.com/mkpatch/mkpatch/internal/names/reserved"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/internal/tree/dirfs"
)

// A listing holds the files and links of both trees, in no particular order.
type listing struct {
	shared   []sharedFiles
	others   []pathPair
	warnings []Warning  // of differences in all else
	unread   []pathPair // directories, in one tree at least
}

// sharedFiles are regular files that a directory has in both trees. Most files
// are such, and unchanged, so they take as little memory as they can.
type sharedFiles struct {
	prefix string // the directory and a slash, or nothing for the root
	names  []string
}

// list reads both trees, all directories of one depth at a time.
func (t *treePair) list(ctx context.Context) (listing, error) {
	exclude, err := glob.Compile(t.opts.Exclude)
	if err != nil {
		return listing{}, err
	}
	root := treeEntry{path: ".", mode: fs.ModeDir}
	all := listing{unread: []pathPair{{old: root, new: root}}}
	for len(all.unread) > 0 && err == nil {
		dirs := all.unread
		all.unread = nil
		read := func(_ context.Context, i int) (listing, int, error) {
			l := dirLister{treePair: t, exclude: exclude}
			err := l.read(dirs[i])
			return l.listing, 0, err
		}
		err = parallel.Ordered(ctx, len(dirs), read, func(_ int, l listing) error {
			all.shared, all.others = append(all.shared, l.shared...), append(all.others, l.others...)
			all.warnings, all.unread = append(all.warnings, l.warnings...), append(all.unread, l.unread...)
			return nil
		})
	}
	return all, err
}

// A dirLister makes the listing of one directory.
type dirLister struct {
	*treePair
	listing
	exclude glob.Set
	prefix  string
}

func (l *dirLister) read(dir pathPair) error {
	if dir.path() != "." {
		l.prefix = dir.path() + "/"
	}
	old, oldErr := l.children(l.old, &dir.old)
	new, newErr := l.children(l.new, &dir.new)
	if err := cmp.Or(oldErr, newErr); err != nil {
		return err
	}
	if l.prefix != "" {
		l.add(dir)
	}
	names := make([]string, 0, min(len(old), len(new)))
	for len(old)+len(new) > 0 {
		var a, b dirfs.Entry
		switch {
		case len(new) == 0 || len(old) > 0 && old[0].Name < new[0].Name:
			a, old = old[0], old[1:]
		case len(old) == 0 || new[0].Name < old[0].Name:
			b, new = new[0], new[1:]
		default:
			a, b, old, new = old[0], new[0], old[1:], new[1:]
		}
		switch name := cmp.Or(a.Name, b.Name); {
		case reserved.Name(name):
			if name != ".git" && reserved.Git(name) {
				l.warnings = append(l.warnings, Warning{Name: l.prefix + name, Text: "left out, since some systems take this name for .git"})
			}
		case a == b && a.Type.IsRegular():
			names = append(names, name)
		case a.Type.IsDir() || b.Type.IsDir():
			l.unread = append(l.unread, pathPair{old: l.entry(a), new: l.entry(b)})
		default:
			l.add(pathPair{old: l.entry(a), new: l.entry(b)})
		}
	}
	for batch := range slices.Chunk(names, sieveBatch) {
		l.shared = append(l.shared, sharedFiles{l.prefix, batch})
	}
	return nil
}

// children returns what is not excluded of a directory, and fills in dir.
func (l *dirLister) children(fsys fs.FS, dir *treeEntry) ([]dirfs.Entry, error) {
	if !dir.mode.IsDir() {
		return nil, nil
	}
	mode, entries, err := dirfs.List(fsys, dir.path)
	dir.mode, dir.empty = mode, len(entries) == 0
	if len(l.exclude) == 0 {
		return entries, err
	}
	return slices.DeleteFunc(entries, func(e dirfs.Entry) bool {
		path := l.prefix + e.Name
		return l.exclude.Match(path) || e.Type.IsDir() && l.exclude.Match(path+"/")
	}), err
}

func (l *dirLister) entry(e dirfs.Entry) treeEntry {
	if e.Name == "" {
		return treeEntry{}
	}
	return treeEntry{path: l.prefix + e.Name, mode: e.Type}
}

// add lists what a patch can hold of p, and warns of the rest.
func (l *dirLister) add(p pathPair) {
	l.warnings = append(l.warnings, l.uncarried(p)...)
	if p.old, p.new = p.old.carried(), p.new.carried(); p.path() != "" {
		l.others = append(l.others, p)
	}
}
