package patch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/engine/gaps"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/internal/sys/whole"
)

// DiffFiles is [Diff] for two open files that have not been read from. Of large
// files it holds only the parts that differ in memory, provided that both have a
// ReadAt method. It fails if such a file changes meanwhile.
func DiffFiles(ctx context.Context, oldName, newName string, old, new fs.File, opts *Options) (*Patch, error) {
	if a, b, large := paged.Pair(old, new); large {
		return diffLarge(ctx, oldName, newName, a, b, opts)
	}
	oldData, err := whole.File(old)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", oldName, err)
	}
	newData, err := whole.File(new)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", newName, err)
	}
	return Diff(ctx, oldName, newName, oldData, newData, opts)
}

// diffLarge is Diff for a large pair.
func diffLarge(ctx context.Context, oldName, newName string, old, new paged.Content, opts *Options) (*Patch, error) {
	if oldName == "" || newName == "" || oldName == absentName || newName == absentName {
		return nil, errors.New("a file with content needs a name, other than " + absentName)
	}
	f := &File{OldName: oldName, NewName: newName}
	if err := f.setLarge(ctx, old, new, cmp.Or(opts, &Options{})); err != nil {
		return nil, err
	}
	if f.changesNothing() {
		return &Patch{}, nil
	}
	if f.needsGitHeader() {
		f.Format = Git
	}
	return &Patch{Files: []*File{f}}, nil
}

// setLarge gives f the change from old to new, and its hashes. It reads both once,
// to hash them and to find the gaps in which they differ, and loads only those.
//
// Content in memory takes this way too if it is as large, so the patch does not
// depend on where the content is.
func (f *File) setLarge(ctx context.Context, old, new paged.Content, opts *Options) error {
	oldHash, newHash := blob.NewHasher(old.Size), blob.NewHasher(new.Size)
	p := largePair{paged.NewReader(ctx, old, oldHash), paged.NewReader(ctx, new, newHash)}
	defer p.old.Close()
	defer p.new.Close()
	var err error
	if !opts.Text && (startsBinary(p.old) || startsBinary(p.new)) {
		f.Binary, err = p.binary()
	} else {
		f.Hunks, err = p.hunks(ctx, opts)
	}
	if err := cmp.Or(p.old.Err(), p.new.Err(), err); err != nil {
		return err
	}
	if err := cmp.Or(p.old.Finish(), p.new.Finish()); err != nil {
		return err
	}
	if f.Op != Modify || len(f.Hunks) > 0 || f.Binary != nil {
		f.OldHash, f.NewHash = oldHash.String(), newHash.String()
	}
	return nil
}

// A largePair is two files that are read by pages.
type largePair struct{ old, new *paged.Reader }

func (p largePair) end() gaps.Point { return gaps.Point{Old: p.old.Size(), New: p.new.Size()} }

func startsBinary(r *paged.Reader) bool {
	start, _ := r.Load(nil, 0, min(blob.Sniffed, r.Size())) // The reader keeps its error.
	return blob.IsBinary(start)
}
