package patch

import (
	"context"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/internal/tree/dirfs"
)

// DirFS returns the tree below dir. Unlike [os.DirFS], it can read files whose
// names are not valid UTF-8, and it is quicker over many small files.
func DirFS(dir string) fs.FS { return dirfs.FS(dir) }

// DiffFS returns the patch that turns the tree old into new, in git's format,
// with the files sorted by path and named "a/…" and "b/…". It holds the content
// of all changed files in memory; [DiffFSFunc] does not.
//
// Symbolic links are not followed, and need an [fs.ReadLinkFS]. Git's own
// directory and the journal of an unfinished applypatch are left out. Each
// difference that the format cannot carry gives a warning. The trees are read
// from several goroutines, but the result does not depend on how many.
func DiffFS(ctx context.Context, old, new fs.FS, opts *Options) (*Patch, error) {
	var files []*File
	warnings, err := DiffFSFunc(ctx, old, new, func(f *File) error {
		files = append(files, f)
		return nil
	}, opts)
	if err != nil {
		return nil, err
	}
	return &Patch{Files: files, Warnings: warnings}, nil
}

// DiffFSFunc is [DiffFS], but passes each file to yield as soon as its turn has
// come, so that memory follows the largest files and not the whole patch. yield
// runs on the calling goroutine and may keep the file. Its error ends the work.
func DiffFSFunc(ctx context.Context, old, new fs.FS, yield func(*File) error, opts *Options) ([]Warning, error) {
	if opts == nil {
		opts = &Options{}
	}
	t := &treePair{old: old, new: new, opts: opts}
	pairs, warnings, err := t.candidates(ctx)
	if err != nil {
		return nil, err
	}
	compare := func(ctx context.Context, i int) (treeChange, int, error) {
		c, err := t.compare(ctx, pairs[i])
		return c, c.size, err
	}
	err = parallel.Ordered(ctx, len(pairs), compare, func(_ int, c treeChange) error {
		warnings = append(warnings, c.warnings...)
		for _, f := range c.files {
			if err := yield(f); err != nil {
				return err
			}
		}
		t.advance(1)
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(warnings, func(a, b Warning) int { return strings.Compare(a.Name, b.Name) })
	return warnings, nil
}

// A treePair is two trees that are being compared.
type treePair struct {
	old, new fs.FS
	opts     *Options
	// done and total count paths, for Options.Progress.
	done, total int
}

// advance notes that n more paths have been compared.
func (t *treePair) advance(n int) {
	for range n {
		if t.done++; t.opts.Progress != nil {
			t.opts.Progress(t.done, t.total)
		}
	}
}

// candidates returns the files and links that may have changed, sorted by path,
// and warns of differences in all else.
func (t *treePair) candidates(ctx context.Context) ([]pathPair, []Warning, error) {
	all, err := t.list(ctx)
	if err != nil {
		return nil, nil, err
	}
	byPath := func(a, b pathPair) int { return strings.Compare(a.path(), b.path()) }
	slices.SortFunc(all.others, byPath)
	pairs, err := t.joinRenames(ctx, all.others)
	if err != nil {
		return nil, nil, err
	}
	t.total = len(pairs)
	for _, files := range all.shared {
		t.total += len(files.names)
	}
	rest, err := t.sieve(ctx, all.shared)
	pairs = append(pairs, rest...)
	slices.SortFunc(pairs, byPath)
	return pairs, all.warnings, err
}

// A treeChange is what the patch says about one pathPair.
type treeChange struct {
	files    []*File
	warnings []Warning
	size     int // the most content that files can hold on to
}

func (t *treePair) compare(ctx context.Context, p pathPair) (c treeChange, err error) {
	s := getScratch()
	defer scratches.Put(s)
	old, new, err := t.load(p, s)
	if err != nil || old.omitted || new.omitted {
		return c, err
	}
	if new.isRegular() {
		c.warnings = permissionWarning(old.treeEntry, new.treeEntry)
	}
	steps := [][2]treeFile{{old, new}}
	if old.path != "" && new.path != "" && old.mode.Type() != new.mode.Type() {
		steps = [][2]treeFile{{old, {}}, {{}, new}}
	}
	for _, step := range steps {
		f, err := t.describe(ctx, step[0], step[1], p.similarity)
		if err != nil {
			return c, fmt.Errorf("%s: %w", p.path(), err)
		}
		if f != nil {
			c.files = append(c.files, f)
			c.size = len(old.data) + len(new.data)
		}
	}
	return c, nil
}

// describe returns the change between two files of one type, or nil if there
// is none.
func (t *treePair) describe(ctx context.Context, old, new treeFile, similarity int) (*File, error) {
	if old.same && old.gitMode() == new.gitMode() {
		return nil, nil
	}
	f := &File{Format: Git, OldName: "a/" + old.path, NewName: "b/" + new.path, OldMode: old.gitMode(), NewMode: new.gitMode()}
	switch {
	case old.path == "":
		f.Op, f.OldName = Create, "a/"+new.path
	case new.path == "":
		f.Op, f.NewName = Delete, "b/"+old.path
	case old.path != new.path:
		f.Op, f.Similarity = Rename, similarity
	}
	opts := t.opts
	if f.OldMode == Symlink || f.NewMode == Symlink {
		opts = &Options{} // White space counts in the target of a link.
	}
	if err := f.setContent(ctx, old.data, new.data, opts); err != nil || f.changesNothing() {
		return nil, err
	}
	if f.Op != Modify || f.Hunks != nil || f.Binary != nil {
		f.setHashes(old.data, new.data)
	}
	if old.borrowed {
		f.detach()
	}
	return f, nil
}
