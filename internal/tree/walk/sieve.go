package walk

import (
	"context"
	"path"

	"github.com/mkpatch/mkpatch/internal/sys/parallel"
)

// sieveBatch is the most files of one directory that go to one worker.
const sieveBatch = 256

// Sieve returns the shared files of l, less those that it finds to have the same
// mode and content, whose number it passes to dropped as it goes. It is only a short
// cut for trees on disk: it keeps a file that gives trouble, for Load to report.
func (t *Trees) Sieve(ctx context.Context, l Listing, dropped func(n int)) (rest []Pair, err error) {
	closer := newCloser()
	defer closer.Flush()
	sift := func(ctx context.Context, i int) ([]Pair, int, error) {
		return t.sift(ctx, l.shared[i], closer), 0, ctx.Err()
	}
	err = parallel.Ordered(ctx, len(l.shared), sift, func(i int, pairs []Pair) error {
		rest = append(rest, pairs...)
		dropped(len(l.shared[i].names) - len(pairs))
		return nil
	})
	return rest, err
}

func (t *Trees) sift(ctx context.Context, files sharedFiles, closer *batchCloser) (rest []Pair) {
	alike := func(string) bool { return false }
	old, oldOK := t.Old.(DirFS)
	new, newOK := t.New.(DirFS)
	if oldOK && newOK {
		s := getScratch()
		defer scratches.Put(s)
		twins := openTwins(old, new, path.Clean(files.prefix), s[0][:], s[1][:], closer)
		defer twins.Close()
		alike = twins.Alike
	}
	for _, name := range files.names {
		if ctx.Err() != nil || !alike(name) {
			e := Entry{Path: files.prefix + name}
			rest = append(rest, Pair{Old: e, New: e})
		}
	}
	return rest
}
