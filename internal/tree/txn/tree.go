package txn

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"time"

	"github.com/mkpatch/mkpatch/internal/sys/openfiles"
)

// Options are the settings of a Tree.
type Options struct {
	// NoSync skips every wait for the disk. A commit then survives a kill, but
	// not a power cut.
	NoSync bool
	// Strict makes a commit stop with [ErrWarned] if it could not keep a file's
	// owner, attributes or links.
	Strict bool
	// Waiting, unless nil, is called once if another run holds the lock.
	Waiting func()
}

// A Tree is a directory whose lock we hold. Its methods are called one at a
// time.
type Tree struct {
	top     *dir
	lock    io.Closer
	locked  time.Time
	noSync  bool
	strict  bool
	workers int
	// fewSteps is the most steps that are synced one by one.
	fewSteps int
}

// errLocked means that another run holds the lock.
var errLocked = errors.New("locked")

// Open takes the lock of root, and waits for it until ctx is done. It writes
// nothing. The caller keeps root open until it has closed the Tree.
func Open(ctx context.Context, root *os.Root, opts Options) (*Tree, error) {
	workers := min(max(runtime.GOMAXPROCS(0), 2), 8, openfiles.Workers())
	top, err := newDir(root, "", dirSettings{
		gate: func(_, _ string, call func() error) error { return call() },
		// A worker has two cursors, and a directory takes two descriptors.
		depth:          max(openfiles.Limit()/3/(4*workers), 1),
		guardsReadOnly: runtime.GOOS == "windows",
	})
	if err != nil {
		return nil, failed(root.Name(), "open the directory", err)
	}
	lock, err := awaitLock(ctx, top.file, opts.Waiting)
	if err != nil {
		_ = top.file.Close()
		return nil, failed(root.Name(), "lock the directory", err)
	}
	return &Tree{
		top:      top,
		lock:     lock,
		locked:   time.Now(),
		noSync:   opts.NoSync,
		strict:   opts.Strict,
		workers:  workers,
		fewSteps: 16,
	}, nil
}

// awaitLock polls, since a blocking wait could not be cancelled.
func awaitLock(ctx context.Context, f *os.File, waiting func()) (io.Closer, error) {
	for pause := time.Millisecond; ; pause = min(2*pause, 50*time.Millisecond) {
		lock, err := tryLock(f)
		if !errors.Is(err, errLocked) {
			return lock, err
		}
		if waiting != nil {
			waiting()
			waiting = nil
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause + rand.N(pause)):
		}
	}
}

// Close gives up the lock.
func (t *Tree) Close() error {
	return errors.Join(t.lock.Close(), t.top.file.Close())
}
