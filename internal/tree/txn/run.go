package txn

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/mkpatch/mkpatch/internal/sys/parallel"
)

// A run is one commit, or the recovery of one.
type run struct {
	*record
	tree      *Tree
	journal   *journal
	syncer    *syncer
	warnings  warnings
	exchanges exchanges
}

func (t *Tree) newRun(j *journal, rec *record) *run {
	return &run{record: rec, tree: t, journal: j, syncer: newSyncer(t, len(rec.steps)), exchanges: exchanges{works: map[uint64]bool{}}}
}

func (r *run) close() {
	r.syncer.close()
	r.journal.close()
}

// only returns the steps that have one of ops.
func (r *run) only(ops ...op) []*step {
	return slices.DeleteFunc(slices.Clone(r.steps), func(s *step) bool { return !slices.Contains(ops, s.op) })
}

func reversed(steps []*step) []*step {
	slices.Reverse(steps)
	return steps
}

// enter records a new state, once all that led to it is on the disk.
func (r *run) enter(s state) error {
	if err := r.syncer.flush(); err != nil {
		return err
	}
	if err := r.journal.setState(s); err != nil {
		return err
	}
	r.state = s
	return r.syncJournal()
}

func (r *run) syncJournal() error {
	if r.tree.noSync {
		return nil
	}
	j := r.journal
	return failed(j.path(), "sync the journal", j.dir().sync(j.name, j.file.Sync))
}

// syncJournalAndDir makes both the journal and its name durable.
func (r *run) syncJournalAndDir() error {
	if err := r.syncJournal(); err != nil {
		return err
	}
	return r.syncer.syncNow(r.journal.dir())
}

// A worker is what one goroutine needs to take steps.
type worker struct {
	*run
	targets, tempDirs cursor
	buf               []byte
}

// bufferSize holds nearly every source file. Pages that are not used cost
// nothing, and a larger file gets memory of its own that does not linger.
const bufferSize = 2 << 20

func (w *worker) buffer() []byte {
	if w.buf == nil {
		w.buf = make([]byte, bufferSize)
	}
	return w.buf
}

// openToChange opens a directory, and notes it for the next sync whether or not
// this run then changes it: a run that was killed may have done so.
func (r *run) openToChange(at *cursor, path string) (*dir, error) {
	d, err := at.open(path)
	if err == nil {
		r.syncer.note(d)
	}
	return d, err
}

// target opens the directory of the step's path.
func (w *worker) target(s *step) (*dir, error) { return w.openToChange(&w.targets, parent(s.path)) }

// tempDir opens the directory of the step's temporary files.
func (w *worker) tempDir(s *step) (*dir, error) {
	if s.up == 0 {
		return w.target(s)
	}
	return w.openToChange(&w.tempDirs, s.tempDir)
}

// both opens the directory of the step's path and that of its temporary files.
func (w *worker) both(s *step) (target, tempDir *dir, err error) {
	if target, err = w.target(s); err != nil {
		return nil, nil, err
	}
	tempDir, err = w.tempDir(s)
	return target, tempDir, err
}

// An action takes one step through one phase of a run.
type action func(*worker, *step) error

// inOrder calls do for one step after another, up to the first error.
func (r *run) inOrder(ctx context.Context, steps []*step, do action) error {
	return r.spread(ctx, 1, steps, do)
}

// inParallel calls do for the steps in any order, up to the first error.
func (r *run) inParallel(ctx context.Context, steps []*step, do action) error {
	return r.spread(ctx, r.tree.workers, steps, do)
}

// spread deals out the steps in batches of neighbours, so that workers seldom
// open the same directory or wait for its lock in the kernel.
func (r *run) spread(ctx context.Context, workers int, steps []*step, do action) error {
	size := min(len(steps)/(4*workers)+1, 64)
	batches := slices.Collect(slices.Chunk(steps, size))
	crew := make([]worker, workers)
	for i := range crew {
		crew[i] = worker{run: r, targets: cursor{r.tree.top}, tempDirs: cursor{r.tree.top}}
		defer crew[i].targets.close()
		defer crew[i].tempDirs.close()
	}
	var failed atomic.Bool // stops the other workers in the middle of their batches
	return parallel.Workers(ctx, workers, len(batches), func(w, i int) error {
		for _, s := range batches[i] {
			if err := ctx.Err(); err != nil || failed.Load() {
				return err
			}
			if err := do(&crew[w], s); err != nil {
				failed.Store(true)
				return err
			}
		}
		return nil
	})
}
