package operand

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/cmd/internal/tune"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/internal/sys/whole"
	"github.com/mkpatch/mkpatch/patch"
)

// openLarge leaves two files open and unread if they are a large pair, and reports
// whether they are. Any trouble is left for the reading to find.
func openLarge(old, new *Operand) bool {
	if !paged.LargePair(old.size(), new.size()) {
		return false
	}
	for _, o := range []*Operand{old, new} {
		if o.Name != "-" && o.Info.Mode().IsRegular() {
			o.large, _ = os.Open(o.Name)
		}
	}
	if old.large != nil && new.large != nil {
		if _, _, ok := paged.Pair(old.large, new.large); ok {
			tune.ForLargeFiles()
			return true
		}
	}
	closeLarge(old, new)
	return false
}

func closeLarge(both ...*Operand) {
	for _, o := range both {
		_ = o.large.Close() // It was only read, or is nil.
		o.large = nil
	}
}

// Load sees to it that two files have their Data.
func Load(old, new *Operand) error {
	if old.large == nil {
		return nil
	}
	closeLarge(old, new)
	return readBoth(old, new)
}

// Diff is [patch.Diff] for two files.
func Diff(ctx context.Context, oldName, newName string, old, new *Operand, opts *patch.Options) (p *patch.Patch, err error) {
	if old.large != nil {
		p, err = patch.DiffFiles(ctx, oldName, newName, old.large, new.large, opts)
	} else {
		p, err = patch.Diff(ctx, oldName, newName, old.Data, new.Data, opts)
	}
	if _, noRoom := errors.AsType[*memory.Error](err); noRoom || errors.Is(err, whole.ErrChanged) {
		err = fmt.Errorf("comparing %s with %s: %w", old.Name, new.Name, err)
	}
	return p, err
}

// Verify is [apply.VerifyBytes] for two files.
func Verify(ctx context.Context, old, new *Operand, opts *apply.Options, p *patch.Patch) (*apply.Report, error) {
	if old.large != nil {
		return apply.VerifyFiles(ctx, old.large, new.large, opts, p)
	}
	return apply.VerifyBytes(ctx, old.Data, new.Data, opts, p)
}
