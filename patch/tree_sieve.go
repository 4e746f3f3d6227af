package patch

import (
	"context"
	"path"

	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/internal/tree/dirfs"
)

// sieveBatch is the most files of one directory that go to one worker.
const sieveBatch = 256

// sieve returns the shared files, less those that it finds unchanged. It is only
// a short cut for trees on disk: compare has nothing to say of what it drops, and
// meets again any trouble that it has met.
func (t *treePair) sieve(ctx context.Context, shared []sharedFiles) (rest []pathPair, err error) {
	closer := dirfs.NewCloser()
	defer closer.Flush()
	sift := func(ctx context.Context, i int) ([]pathPair, int, error) {
		return t.sift(ctx, shared[i], closer), 0, ctx.Err()
	}
	err = parallel.Ordered(ctx, len(shared), sift, func(i int, pairs []pathPair) error {
		rest = append(rest, pairs...)
		t.advance(len(shared[i].names) - len(pairs))
		return nil
	})
	return rest, err
}

func (t *treePair) sift(ctx context.Context, files sharedFiles, closer *dirfs.Closer) (rest []pathPair) {
	alike := func(string) bool { return false }
	old, oldOK := t.old.(dirfs.FS)
	new, newOK := t.new.(dirfs.FS)
	if oldOK && newOK {
		s := getScratch()
		defer scratches.Put(s)
		twins := dirfs.OpenTwins(old, new, path.Clean(files.prefix), s[0][:], s[1][:], closer)
		defer twins.Close()
		alike = twins.Alike
	}
	for _, name := range files.names {
		if ctx.Err() != nil || !alike(name) {
			e := treeEntry{path: files.prefix + name}
			rest = append(rest, pathPair{old: e, new: e})
		}
	}
	return rest
}
