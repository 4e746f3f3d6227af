package ordered_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/mkpatch/mkpatch/internal/sys/ordered"
)

func TestResultsComeInOrderAndFewWait(t *testing.T) {
	const workers, jobs = 8, 2000
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(workers))
	var started atomic.Int64
	huge := func(_ context.Context, i int) (int, int, error) {
		started.Add(1)
		runtime.Gosched()
		return i * i, 64 << 20, nil
	}
	next := 0
	err := ordered.Run(t.Context(), jobs, huge, func(i, square int) error {
		if ahead := int(started.Load()) - i; i != next || square != i*i || ahead > workers+1 {
			return fmt.Errorf("result %d is %d, from job %d, with %d jobs started since", next, square, i, ahead)
		}
		next++
		return nil
	})
	if err != nil || next != jobs {
		t.Errorf("got %d results, %v", next, err)
	}
}

func TestFirstErrorInOrderWins(t *testing.T) {
	failLate := func(_ context.Context, i int) (int, int, error) {
		if i >= 50 {
			return 0, 0, fmt.Errorf("job %d", i)
		}
		return 0, 0, nil
	}
	ignore := func(int, int) error { return nil }
	if err := ordered.Run(t.Context(), 100, failLate, ignore); err == nil || err.Error() != "job 50" {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := ordered.Run(ctx, 100, failLate, ignore); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
