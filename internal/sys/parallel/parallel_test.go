package parallel_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/mkpatch/mkpatch/internal/sys/parallel"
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
	err := parallel.Ordered(t.Context(), jobs, huge, func(i, square int) error {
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
	if err := parallel.Ordered(t.Context(), 100, failLate, ignore); err == nil || err.Error() != "job 50" {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := parallel.Ordered(ctx, 100, failLate, ignore); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestWorkersStopAtTheLowestError(t *testing.T) {
	const workers, jobs, firstBad = 8, 1000, 500
	var done [jobs]int
	var busy [workers]atomic.Bool
	err := parallel.Workers(t.Context(), workers, jobs, func(worker, i int) error {
		if busy[worker].Swap(true) {
			t.Errorf("worker %d has two jobs at once", worker)
		}
		defer busy[worker].Store(false)
		runtime.Gosched()
		if done[i]++; i >= firstBad {
			return fmt.Errorf("job %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "job 500" {
		t.Errorf("got %v", err)
	}
	for i, n := range done {
		if i <= firstBad && n != 1 || i >= firstBad+workers && n != 0 {
			t.Errorf("job %d ran %d times", i, n)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := parallel.Each(ctx, 1, func(int) error { return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
