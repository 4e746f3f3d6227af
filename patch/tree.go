package patch

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/glob"
	"github.com/mkpatch/mkpatch/internal/names/reserved"
	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/internal/tree/walk"
)

// DirFS returns the tree below dir. Unlike [os.DirFS], it can read files whose
// names are not valid UTF-8, and it is quicker over many small files.
func DirFS(dir string) fs.FS { return walk.DirFS(dir) }

// DiffFS returns the patch that turns the tree old into new, in git's format,
// with the files sorted by path and named "a/…" and "b/…". It holds the content
// of all changed files in memory; [DiffFSFunc] does not.
//
// Symbolic links are not followed, and need an [fs.ReadLinkFS]. Git's own
// directory is left out, and so are applypatch's journals and records. Each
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
	t := &treePair{Trees: walk.Trees{Old: old, New: new, Omit: opts.Omit}, opts: opts, similarity: map[string]int{}}
	pairs, warnings, err := t.candidates(ctx)
	if err != nil {
		return nil, err
	}
	compare := func(ctx context.Context, i int) (c treeChange, size int, err error) {
		err = t.Load(pairs[i], func(old, new walk.File) (err error) {
			c, err = t.compare(ctx, old, new)
			return err
		})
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
	walk.Trees
	opts       *Options
	similarity map[string]int // of each rename, by its new path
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
func (t *treePair) candidates(ctx context.Context) (pairs []walk.Pair, warnings []Warning, err error) {
	exclude, err := glob.Compile(t.opts.Exclude)
	if err != nil {
		return nil, nil, err
	}
	all, err := t.List(ctx, exclude, reserved.Name)
	if err != nil {
		return nil, nil, err
	}
	for _, p := range all.Others {
		if name := path.Base(p.Path()); !reserved.Name(name) {
			warnings = append(warnings, t.uncarried(p)...)
			if p.Old, p.New = carried(p.Old), carried(p.New); p.Path() != "" {
				pairs = append(pairs, p)
			}
		} else if name != ".git" && reserved.Git(name) {
			warnings = append(warnings, Warning{Name: p.Path(), Text: "left out, since some systems take this name for .git"})
		}
	}
	byPath := func(a, b walk.Pair) int { return strings.Compare(a.Path(), b.Path()) }
	slices.SortFunc(pairs, byPath)
	if pairs, err = t.joinRenames(ctx, pairs); err != nil {
		return nil, nil, err
	}
	t.total = len(pairs) + all.Shared()
	rest, err := t.Sieve(ctx, all, t.advance)
	pairs = append(pairs, rest...)
	slices.SortFunc(pairs, byPath)
	return pairs, warnings, err
}

// carried returns e if a patch can hold it, and else nothing.
func carried(e walk.Entry) walk.Entry {
	if e.Mode.IsRegular() || e.Mode.Type() == fs.ModeSymlink {
		return e
	}
	return walk.Entry{}
}

func gitMode(e walk.Entry) Mode {
	switch {
	case e.Path == "":
		return 0
	case e.Mode.Type() == fs.ModeSymlink:
		return Symlink
	case e.Mode&0o100 != 0:
		return Executable
	}
	return Regular
}

// mode returns the mode that the patch states for e.
func (t *treePair) mode(e walk.Entry) Mode {
	if t.opts.Modes && e.IsRegular() {
		return plainFile | Mode(e.Mode.Perm())
	}
	return gitMode(e)
}

// A treeChange is what the patch says about one pair of entries.
type treeChange struct {
	files    []*File
	warnings []Warning
	size     int // the most content that files can hold on to
}

func (t *treePair) compare(ctx context.Context, old, new walk.File) (c treeChange, err error) {
	if !old.Same && (reserved.Record(t.Old, old.Path, old.Mode) || reserved.Record(t.New, new.Path, new.Mode)) {
		c.warnings = []Warning{{Name: cmp.Or(new.Path, old.Path), Text: "left out, since it is a record of applypatch and may hold secrets"}}
		return c, nil
	}
	if new.IsRegular() {
		c.warnings = t.permissionWarning(old.Entry, new.Entry)
	}
	steps := [][2]walk.File{{old, new}}
	if old.Path != "" && new.Path != "" && old.Mode.Type() != new.Mode.Type() {
		steps = [][2]walk.File{{old, {}}, {{}, new}}
	}
	for _, step := range steps {
		f, err := t.describe(ctx, step[0], step[1])
		if err != nil {
			return c, fmt.Errorf("%s: %w", cmp.Or(new.Path, old.Path), err)
		}
		if f != nil {
			c.files = append(c.files, f)
			c.size = max(len(old.Data)+len(new.Data), f.heldSize())
		}
	}
	return c, nil
}

// describe returns the change between two files of one type, or nil if there
// is none.
func (t *treePair) describe(ctx context.Context, old, new walk.File) (*File, error) {
	if old.Same && t.mode(old.Entry) == t.mode(new.Entry) {
		return nil, nil
	}
	f := &File{Format: Git, OldName: "a/" + old.Path, NewName: "b/" + new.Path}
	f.SetModes(t.mode(old.Entry), t.mode(new.Entry))
	switch {
	case old.Path == "":
		f.Op, f.OldName = Create, "a/"+new.Path
	case new.Path == "":
		f.Op, f.NewName = Delete, "b/"+old.Path
	case old.Path != new.Path:
		f.Op, f.Similarity = Rename, t.similarity[new.Path]
	}
	if old.Large != nil {
		if err := f.setLarge(ctx, *old.Large, *new.Large, t.opts); err != nil || f.changesNothing() {
			return nil, err
		}
		return f, nil
	}
	opts := t.opts
	if f.OldMode == Symlink || f.NewMode == Symlink {
		opts = &Options{} // White space counts in the target of a link.
	}
	if err := f.setContent(ctx, old.Data, new.Data, opts); err != nil || f.changesNothing() {
		return nil, err
	}
	if f.Op != Modify || f.Hunks != nil || f.Binary != nil {
		f.setHashes(old.Data, new.Data)
	}
	if old.Borrowed {
		f.detach()
	}
	return f, nil
}

// heldSize returns the size of the content in f.
func (f *File) heldSize() (n int) {
	if f.Binary != nil {
		return len(f.Binary.Forward.Data) + len(f.Binary.Backward.Data)
	}
	for _, h := range f.Hunks {
		for _, r := range h.Runs {
			n += len(r.Text)
		}
	}
	return n
}

// detach gives f its own copy of the content that it refers to.
func (f *File) detach() {
	if f.Binary != nil {
		f.Binary.Forward.Data = bytes.Clone(f.Binary.Forward.Data)
		f.Binary.Backward.Data = bytes.Clone(f.Binary.Backward.Data)
	}
	if len(f.Hunks) == 0 {
		return
	}
	all := hugepage.Make(f.heldSize())[:0]
	for _, h := range f.Hunks {
		for i, r := range h.Runs {
			all = append(all, r.Text...)
			h.Runs[i].Text = slices.Clip(all[len(all)-len(r.Text):])
		}
	}
}
