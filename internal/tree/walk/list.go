package walk

import (
	"cmp"
	"context"
	"io/fs"
	"slices"

	"github.com/mkpatch/mkpatch/internal/names/glob"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
)

// A Listing holds all that is below the roots, in no particular order.
type Listing struct {
	Others []Pair // all but the regular files that both trees have
	shared []sharedFiles
	unread []Pair // directories, in one tree at least
}

// Shared counts the regular files that both trees have.
func (l Listing) Shared() (n int) {
	for _, files := range l.shared {
		n += len(files.names)
	}
	return n
}

// sharedFiles are regular files that a directory has in both trees. Most files
// are such, and unchanged, so they take as little memory as they can.
type sharedFiles struct {
	prefix string // the directory and a slash, or nothing for the root
	names  []string
}

// List reads both trees, all directories of one depth at a time. A name that
// opaque reports is put in Others, whatever it is, and not looked into.
func (t *Trees) List(ctx context.Context, exclude glob.Set, opaque func(name string) bool) (all Listing, err error) {
	root := Entry{Path: ".", Mode: fs.ModeDir}
	for dirs := []Pair{{root, root}}; len(dirs) > 0 && err == nil; {
		listers := slices.Repeat([]dirLister{{Trees: t, exclude: exclude, opaque: opaque}}, len(dirs))
		err = parallel.Each(ctx, len(dirs), func(i int) error { return listers[i].read(dirs[i]) })
		dirs = nil
		for _, l := range listers {
			all.shared, all.Others = append(all.shared, l.shared...), append(all.Others, l.Others...)
			dirs = append(dirs, l.unread...)
		}
	}
	return all, err
}

// A dirLister makes the listing of one directory.
type dirLister struct {
	*Trees
	Listing
	exclude glob.Set
	opaque  func(name string) bool
	prefix  string
}

func (l *dirLister) read(dir Pair) error {
	if dir.Path() != "." {
		l.prefix = dir.Path() + "/"
	}
	old, oldErr := l.children(l.Old, &dir.Old)
	new, newErr := l.children(l.New, &dir.New)
	if err := cmp.Or(oldErr, newErr); err != nil {
		return err
	}
	if l.prefix != "" {
		l.Others = append(l.Others, dir)
	}
	names := make([]string, 0, min(len(old), len(new)))
	for len(old)+len(new) > 0 {
		var a, b child
		switch {
		case len(new) == 0 || len(old) > 0 && old[0].Name < new[0].Name:
			a, old = old[0], old[1:]
		case len(old) == 0 || new[0].Name < old[0].Name:
			b, new = new[0], new[1:]
		default:
			a, b, old, new = old[0], new[0], old[1:], new[1:]
		}
		switch name := cmp.Or(a.Name, b.Name); {
		case l.opaque(name):
			l.Others = append(l.Others, Pair{l.entry(a), l.entry(b)})
		case a == b && a.Type.IsRegular():
			names = append(names, name)
		case a.Type.IsDir() || b.Type.IsDir():
			l.unread = append(l.unread, Pair{l.entry(a), l.entry(b)})
		default:
			l.Others = append(l.Others, Pair{l.entry(a), l.entry(b)})
		}
	}
	for batch := range slices.Chunk(names, sieveBatch) {
		l.shared = append(l.shared, sharedFiles{l.prefix, batch})
	}
	return nil
}

// children returns what is not excluded of a directory, and fills in dir.
func (l *dirLister) children(fsys fs.FS, dir *Entry) ([]child, error) {
	if !dir.Mode.IsDir() {
		return nil, nil
	}
	mode, entries, err := readDir(fsys, dir.Path)
	dir.Mode, dir.Empty = mode, len(entries) == 0
	if len(l.exclude) == 0 {
		return entries, err
	}
	return slices.DeleteFunc(entries, func(e child) bool {
		path := l.prefix + e.Name
		return l.exclude.Match(path) || e.Type.IsDir() && l.exclude.Match(path+"/")
	}), err
}

func (l *dirLister) entry(e child) Entry {
	if e.Name == "" {
		return Entry{}
	}
	return Entry{Path: l.prefix + e.Name, Mode: e.Type}
}
