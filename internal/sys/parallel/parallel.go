// Package parallel does numbered jobs on all cores, with an outcome that does not
// depend on how many there are.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/mkpatch/mkpatch/internal/sys/openfiles"
)

// cores returns how many jobs run at once. Each may hold a few files open.
func cores() int { return min(runtime.GOMAXPROCS(0), runtime.NumCPU(), openfiles.Workers()) }

// Each does the jobs from 0 to n-1. It starts no more once one has failed or ctx
// has ended, waits for those that run, and returns the error of the lowest number.
func Each(ctx context.Context, n int, job func(i int) error) error {
	// Setting up workers takes longer than comparing two small texts.
	switch {
	case n == 0:
		return nil
	case n == 1 && ctx.Err() == nil:
		return job(0)
	}
	return Workers(ctx, cores(), n, func(_, i int) error { return job(i) })
}

// Workers is Each on so many goroutines, of which the caller's is one. A job is
// told which of them it runs on, so that each can have things of its own.
func Workers(ctx context.Context, workers, n int, job func(worker, i int) error) (first error) {
	var next atomic.Int64
	var mu sync.Mutex
	failed := n
	work := func(worker int) {
		for i := int(next.Add(1) - 1); i < n; i = int(next.Add(1) - 1) {
			err := ctx.Err()
			if err == nil {
				err = job(worker, i)
			}
			if err != nil {
				next.Store(int64(n))
				mu.Lock()
				if i < failed {
					failed, first = i, err
				}
				mu.Unlock()
			}
		}
	}
	var helpers sync.WaitGroup
	for worker := 1; worker < min(workers, n); worker++ {
		helpers.Go(func() { work(worker) })
	}
	work(0)
	helpers.Wait()
	return first
}
