package patch

import (
	"errors"
	"math"

	"github.com/mkpatch/mkpatch/internal/binary/delta"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
)

// makeBinary returns the change from old to new, and back.
func makeBinary(old, new []byte) (*Binary, error) {
	if err := memory.Check(deltaRoom(int64(len(old)), int64(len(new)))); err != nil {
		return nil, err
	}
	return &Binary{Forward: makePayload(old, new), Backward: makePayload(new, old)}, nil
}

// deltaRoom is the memory that it takes to make deltas between content of two sizes,
// if that has little in common.
func deltaRoom(a, b int64) int64 {
	if min(a, b) == 0 {
		return 0
	}
	return 2 * (a + b)
}

// makePayload returns a delta if that is smaller than new once both are
// deflated, and else new itself.
func makePayload(old, new []byte) *Payload {
	if len(old) == 0 || len(new) == 0 {
		return &Payload{Data: new}
	}
	d := delta.Make(old, new)
	if len(d) >= len(new) {
		return &Payload{Data: new}
	}
	deltaSize := sizeMeter{limit: math.MaxInt}
	_ = deflateTo(&deltaSize, d) // It cannot reach that limit.
	// This stops as soon as the content has lost, which is mostly at once.
	if deflateTo(&sizeMeter{limit: deltaSize.size}, new) == nil {
		return &Payload{Data: new}
	}
	return &Payload{Delta: true, Data: d}
}

// A sizeMeter counts what is written to it, and fails beyond a limit.
type sizeMeter struct{ size, limit int }

func (m *sizeMeter) Write(p []byte) (int, error) {
	if m.size += len(p); m.size > m.limit {
		return 0, errors.New("over the limit")
	}
	return len(p), nil
}
