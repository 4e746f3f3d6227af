package transport

import (
	"errors"

	"github.com/mkpatch/mkpatch/internal/sys/memory"
)

// ErrTooLarge says that a Budget is spent.
var ErrTooLarge = errors.New("patch is too large")

// A Budget bounds the memory, and with it the time, that reading a patch takes.
type Budget struct {
	left     int64
	overhead int64 // all that has been charged
}

// NewBudget returns a Budget of n bytes.
func NewBudget(n int64) *Budget { return &Budget{left: n} }

// Spend accounts for n bytes of data. Once it has failed, it always does.
func (b *Budget) Spend(n int64) error {
	if n > b.left {
		b.left = -1
		return ErrTooLarge
	}
	b.left -= n
	return nil
}

// Charge accounts for n bytes of bookkeeping, or for work that is worth as
// much. The first MiB is free, so that a small budget is a limit on data alone.
func (b *Budget) Charge(n int) error {
	const free, step = 1 << 20, 16 << 20
	if b.overhead += int64(n); b.overhead <= free {
		return nil
	}
	// The process may have less memory than the budget allows.
	if b.overhead%step < int64(n) {
		if err := memory.Check(2 * step); err != nil {
			return err
		}
	}
	return b.Spend(int64(n))
}
