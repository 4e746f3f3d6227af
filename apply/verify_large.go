package apply

import (
	"context"
	"io"
	"io/fs"

	"github.com/mkpatch/mkpatch/internal/edit"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/internal/sys/whole"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// VerifyFiles is [VerifyBytes] for two open files that have not been read from. It
// does not hold large files in memory, provided that both have a ReadAt method.
func VerifyFiles(ctx context.Context, old, new fs.File, opts *Options, p *patch.Patch) (*Report, error) {
	if _, _, large := paged.Pair(old, new); !large {
		oldData, err := whole.File(old)
		if err != nil {
			return newReport(), err
		}
		newData, err := whole.File(new)
		if err != nil {
			return newReport(), err
		}
		return VerifyBytes(ctx, oldData, newData, opts, p)
	}
	return bothWays(verifying(opts), func(o *Options) (*Report, error) {
		own := *o
		own.Target = "content"
		plan, err := NewPlan(ctx, loneFile{old}, &own, p)
		if err = plan.Report().rename(own.Target, o.Target, err); err != nil {
			return plan.Report(), err
		}
		got, err := plan.tree.Get(own.Target)
		if err != nil {
			return plan.Report(), err
		}
		want, err := overlay.Over(loneFile{new}).Get(own.Target)
		if err != nil {
			return plan.Report(), err
		}
		old, new = new, old
		return plan.Report(), compareFiles(ctx, o.Target, want, got)
	})
}

// A loneFile is a tree that has one open file, under the name "content".
type loneFile struct{ file fs.File }

func (l loneFile) Open(name string) (fs.File, error) {
	at, ok := l.file.(io.ReaderAt)
	if name != "content" || !ok {
		return nil, fs.ErrNotExist
	}
	info, err := l.file.Stat()
	if err != nil {
		return nil, err
	}
	return lentFile{io.NewSectionReader(at, 0, info.Size()), l.file}, nil
}

// A lentFile reads another file from its start, and leaves it open.
type lentFile struct {
	*io.SectionReader
	file fs.File
}

func (f lentFile) Stat() (fs.FileInfo, error) { return f.file.Stat() }
func (lentFile) Close() error                 { return nil }

// compareLarge is compareFiles if both are large, which it reports.
func compareLarge(ctx context.Context, name string, want, got overlay.Entry) (both bool, _ error) {
	if !want.IsLarge() || !got.IsLarge() {
		return false, nil
	}
	_, err := want.ReadPages(ctx, func(a *paged.Reader) (err error) {
		both, err = got.ReadPages(ctx, func(b *paged.Reader) error {
			n := paged.SharedFrom(a, 0, b, 0, a.Size())
			if n == a.Size() && n == b.Size() {
				return nil
			}
			// No more of the line is read than a message could show.
			const shown = 4 << 10
			from := max(a.Back(n, 1), n-shown)
			x, _ := a.Load(nil, from, min(n+shown, a.Size())) // The readers keep their errors.
			y, _ := b.Load(nil, from, min(n+shown, b.Size()))
			d := edit.FirstDifference(x, y)
			if d == nil {
				d = new(edit.Difference)
			}
			d.Line += a.Line(from)
			return mismatchAt(name, d)
		})
		return err
	})
	return both, err
}
