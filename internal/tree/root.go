// Package tree opens the directory that a run works in, the root: it takes the
// lock, recovers from a run that died there, reads files and commits changes.
// The changes are planned in package overlay and written by package txn.
package tree

import (
	"context"
	"os"
	"sync"

	"github.com/mkpatch/mkpatch/internal/sys/openfiles"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// An Access is what a run may do in a root.
type Access int

// The kinds of access.
const (
	ReadUnlocked Access = iota // read, even while another run writes
	Read                       // wait for the lock, then read
	Write                      // wait for the lock, recover, then read and commit
)

// A Root is an open directory, for one plan and its commit. It is an fs.FS whose
// names need not be valid UTF-8.
type Root struct {
	root *os.Root
	lock *txn.Tree // nil for ReadUnlocked

	mu      sync.Mutex          // never held over a system call, since that makes others sleep
	dirs    map[string]*os.Root // kept open, since os.Root opens each one on the way for every name
	maxDirs int
}

// Open opens dir. The Recovery tells what became of a run that had died there,
// even with an error. Only Write recovers: a reader asks [txn.Unfinished].
func Open(ctx context.Context, dir string, access Access, opts txn.Options) (r *Root, recovery txn.Recovery, err error) {
	r = &Root{dirs: map[string]*os.Root{}, maxDirs: min(maxOpenDirs, openfiles.Limit()/8)}
	if r.root, err = os.OpenRoot(dir); err != nil {
		return nil, recovery, err
	}
	if access != ReadUnlocked {
		r.lock, err = txn.Open(ctx, r.root, opts)
	}
	if err == nil && access == Write {
		recovery, err = r.lock.Recover(ctx)
	}
	if err != nil {
		r.Close()
		return nil, recovery, err
	}
	return r, recovery, nil
}

// Path returns the path that the root was opened by.
func (r *Root) Path() string { return r.root.Name() }

// Commit is [txn.Tree.Commit]. It needs Write, unless there are no changes.
func (r *Root) Commit(ctx context.Context, changes []txn.Change) (warnings []string, err error) {
	if len(changes) == 0 {
		return nil, nil
	}
	return r.lock.Commit(ctx, changes)
}

// Unwritable is [txn.Tree.Unwritable]. It needs the lock.
func (r *Root) Unwritable(changes []txn.Change) (warnings []string) {
	return r.lock.Unwritable(changes)
}

// Close gives up the lock. It cannot lose data, as a commit closes what it writes.
func (r *Root) Close() {
	if r.lock != nil {
		_ = r.lock.Close()
	}
	r.closeDirs()
	_ = r.root.Close()
}
