package patch

import (
	"errors"
	"math"

	"github.com/mkpatch/mkpatch/internal/binary/delta"
)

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
