package lcs

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
)

// MaxLen is the length of the longest sequence that can be compared.
const MaxLen = math.MaxInt32 - 1

// ErrTooLong reports a sequence of more than MaxLen elements.
var ErrTooLong = errors.New("cannot compare more than 2,147,483,646 lines or elements")

// A Change replaces a[A0:A1] with b[B0:B1]. One of the two may be empty.
type Change struct{ A0, A1, B0, B1 int }

// Diff returns the changes that turn a into b, in order and never adjacent.
// All elements are below symbols. With minimal, the changes cover as few
// elements as can be; without, the work is nearly linear.
func Diff(ctx context.Context, a, b []int32, symbols int, minimal bool) ([]Change, error) {
	if len(a) > MaxLen || len(b) > MaxLen {
		return nil, ErrTooLong
	}
	s := newSolver(ctx, symbols, minimal)
	defer s.release()
	p := newProblem(a, b)
	s.solve(p, runSizes)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return p.changes(), nil
}

// A solver holds what the strategies share during one call. Once ctx ends they
// return early and leave a result that must not be used.
type solver struct {
	ctx     context.Context
	minimal bool
	*scratch
}

// scratch is memory that outlasts a call, since a large text or a tree is
// compared in thousands of small calls.
type scratch struct {
	// These two are indexed by symbol, and all zero between uses.
	counts []symbolCount
	slots  []uint16

	fronts       []int32
	rows         []strip
	carries      []uint8
	backA, backB []int32
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func newSolver(ctx context.Context, symbols int, minimal bool) *solver {
	s := &solver{ctx: ctx, minimal: minimal}
	s.scratch, _ = scratches.Get().(*scratch)
	s.counts = hugepage.Resize(s.counts, symbols)
	s.slots = hugepage.Resize(s.slots, symbols)
	return s
}

func (s *solver) release() { scratches.Put(s.scratch) }

func (s *solver) stopped() bool { return s.ctx.Err() != nil }

// reversed returns seq backwards, in buf's memory if it fits.
func reversed(buf, seq []int32) []int32 {
	buf = append(buf[:0], seq...)
	slices.Reverse(buf)
	return buf
}
