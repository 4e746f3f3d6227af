package parallel

import (
	"context"
	"sync"
)

// budget is the number of bytes in waiting results at which work pauses.
const budget = 32 << 20

// A Job does job number i. size is the memory that its result holds.
type Job[T any] func(ctx context.Context, i int) (result T, size int, err error)

// Ordered does the jobs from 0 to n-1 and passes each result to use, in order and on
// the calling goroutine. It returns the first error in that order, and only when
// no job is running any more. Only a bounded amount of results waits at a time.
func Ordered[T any](ctx context.Context, n int, job Job[T], use func(i int, result T) error) error {
	ctx, cancel := context.WithCancel(ctx)
	q := &queue[T]{job: job, end: n, waiting: map[int]outcome[T]{}}
	q.changed.L = &q.mu
	var helpers sync.WaitGroup
	defer func() {
		cancel()
		q.stop()
		helpers.Wait()
	}()
	// The caller works too, so that no goroutine has to be woken for each result.
	for range min(cores(), n) - 1 {
		helpers.Go(func() { q.workUntil(ctx, func() bool { return q.next >= q.end }) })
	}
	for i := range n {
		out := q.take(ctx, i)
		if out.err != nil {
			return out.err
		}
		if err := use(i, out.result); err != nil {
			return err
		}
	}
	return nil
}

type outcome[T any] struct {
	result T
	size   int
	err    error
}

type queue[T any] struct {
	job Job[T]

	mu        sync.Mutex
	changed   sync.Cond
	next, end int // the jobs that are yet to start
	waiting   map[int]outcome[T]
	held      int // the sum of the sizes in waiting
}

// workUntil does jobs until done, which is called under the lock, reports true.
func (q *queue[T]) workUntil(ctx context.Context, done func() bool) {
	for {
		i, ok := q.claim(done)
		if !ok {
			return
		}
		out := outcome[T]{err: ctx.Err()}
		if out.err == nil {
			out.result, out.size, out.err = q.job(ctx, i)
		}
		q.mu.Lock()
		q.waiting[i] = out
		q.held += out.size
		q.changed.Broadcast()
		q.mu.Unlock()
	}
}

func (q *queue[T]) claim(done func() bool) (int, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for !done() {
		if q.next < q.end && q.held < budget {
			q.next++
			return q.next - 1, true
		}
		q.changed.Wait()
	}
	return 0, false
}

// take returns the outcome of job i, and works on others until that is there.
func (q *queue[T]) take(ctx context.Context, i int) (out outcome[T]) {
	q.workUntil(ctx, func() (ok bool) {
		if out, ok = q.waiting[i]; ok {
			delete(q.waiting, i)
			q.held -= out.size
			q.changed.Broadcast()
		}
		return ok
	})
	return out
}

func (q *queue[T]) stop() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.end = 0
	q.changed.Broadcast()
}
