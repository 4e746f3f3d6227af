package transport

import (
	"cmp"
	"io"
	"io/fs"
	"math"

	"github.com/mkpatch/mkpatch/internal/sys/whole"
)

// readAll reads r to its end, and takes what it reads from the budget.
func readAll(r io.Reader, budget *Budget) ([]byte, error) {
	size := sizeOf(r)
	if size > budget.left || size >= math.MaxInt {
		return nil, ErrTooLarge
	}
	return whole.Read(nil, metered{r, budget}, size)
}

// A metered reader fails once its budget is spent.
type metered struct {
	r      io.Reader
	budget *Budget
}

func (m metered) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	return n, cmp.Or(m.budget.Spend(int64(n)), err)
}

// sizeOf returns how many bytes r holds, or 0 if it cannot tell.
func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Len() int }:
		return int64(r.Len())
	case fs.File:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}
