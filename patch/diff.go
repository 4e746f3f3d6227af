package patch

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"sync"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
)

// Options adjust how a patch is made. Nil and the zero value give the defaults.
type Options struct {
	// Hunk says how lines are compared and how much context they get. If its
	// Context is nil, a hunk with look-alikes may get more than three lines.
	Hunk hunk.Options
	// Text compares by lines even a file with a NUL in its first 8,000 bytes,
	// which otherwise counts as binary.
	Text bool
	// FullIndex has [Diff] state the hashes of both sides even where the hunks
	// need none. The files of trees always have theirs.
	FullIndex bool

	// The rest concerns trees only.

	// Renames says which moved files are found.
	Renames Renames
	// Modes gives each regular file its true permission bits, such as 0o100600: see
	// [File.Modes].
	Modes bool
	// Exclude holds shell patterns for what to leave out. One without a slash
	// matches a base name, and one with a slash the whole path. A directory
	// takes with it all that is below it.
	Exclude []string
	// Omit lists regular files on disk to leave out under whatever name they
	// have in either tree, such as the file that the patch is written to.
	Omit []fs.FileInfo
	// Progress is told how many paths have been compared, out of how many. It
	// is called often, on the goroutine that asked for the patch.
	Progress func(done, total int)
}

// Renames says which pairs of a deleted and a created file count as one moved
// file. Empty files and symbolic links never do.
type Renames uint8

// The kinds of rename that can be looked for.
const (
	ExactRenames   Renames = iota // files moved unchanged
	SimilarRenames                // also those that keep half their content
	NoRenames
)

// Diff returns the patch that turns the content old into new. It has no files
// if the two are equal, and else one, which shares memory with old and new.
//
// Text gets the unified format, with hashes only if the hunks alone cannot tell
// where they go or whether they have been applied, or if a side has 16 MiB or more.
// Binary content gets git's format. The name "/dev/null" says that the file does
// not exist on that side.
func Diff(ctx context.Context, oldName, newName string, old, new []byte, opts *Options) (*Patch, error) {
	if opts == nil {
		opts = &Options{}
	}
	f := &File{OldName: oldName, NewName: newName}
	switch {
	case oldName == "" || newName == "":
		return nil, errors.New("a file in a patch needs a name")
	case oldName == absentName && len(old) > 0, newName == absentName && len(new) > 0:
		return nil, errors.New("a file with content cannot be called " + absentName)
	case oldName == absentName && newName == absentName:
		return &Patch{}, nil
	case oldName == absentName:
		f.Op, f.OldName = Create, ""
	case newName == absentName:
		f.Op, f.NewName = Delete, ""
	}
	if err := f.setContent(ctx, old, new, opts); err != nil {
		return nil, err
	}
	switch {
	case f.changesNothing():
		return &Patch{}, nil
	case f.needsGitHeader():
		f.Format = Git
		f.setHashes(old, new)
	case opts.FullIndex || f.Op == Modify && f.OldHash == "" && fitsTwice(f.Hunks, old, new):
		f.setHashes(old, new)
	}
	return &Patch{Files: []*File{f}}, nil
}

func (f *File) changesNothing() bool {
	return f.Op == Modify && len(f.Hunks) == 0 && f.Binary == nil && !f.changesMode()
}

// setContent gives f the hunks or the binary change from old to new. If a hunk
// has look-alikes, f gets hashes too, which show whether the file has drifted.
func (f *File) setContent(ctx context.Context, old, new []byte, opts *Options) (err error) {
	switch {
	case bytes.Equal(old, new):
	case paged.LargePair(int64(len(old)), int64(len(new))):
		err = f.setLarge(ctx, paged.Bytes(old), paged.Bytes(new), opts)
	case !opts.Text && (blob.IsBinary(old) || blob.IsBinary(new)):
		f.Binary, err = makeBinary(old, new)
	default:
		if f.Hunks, err = hunk.Diff(ctx, old, new, &opts.Hunk); err == nil && len(old) > 0 && len(new) > 0 {
			var lookalikes bool
			if f.Hunks, lookalikes = tellApart(f.Hunks, old, opts.Hunk.Context == nil); lookalikes {
				f.setHashes(old, new)
			}
		}
	}
	return err
}

func (f *File) setHashes(old, new []byte) {
	const worthAThread = 4 << 20
	if f.OldHash != "" {
		return
	}
	var wg sync.WaitGroup
	defer wg.Wait()
	if len(old) >= worthAThread {
		wg.Go(func() { f.OldHash = blob.Hash(old) })
	} else if f.Op != Create {
		f.OldHash = blob.Hash(old)
	}
	if f.Op != Delete {
		f.NewHash = blob.Hash(new)
	}
}
