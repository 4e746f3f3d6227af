package overlay

import (
	"context"
	"slices"

	"github.com/mkpatch/mkpatch/internal/sys/parallel"
)

// Prefetch looks up many names on all cores, so that Resolve and Get need not wait
// for the file system. It changes no result: it passes over unsafe names, follows
// no link, and leaves errors to be met again.
func (t *Tree) Prefetch(ctx context.Context, names []string) {
	const batchSize = 256
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return t.stored[name] != nil })
	if len(names) <= batchSize {
		return
	}
	batches := slices.Collect(slices.Chunk(names, batchSize))
	look := func(_ context.Context, i int) (map[string]*stored, int, error) {
		own := Over(t.fsys)
		own.habits = t.habits
		for _, name := range batches[i] {
			if flaw(name) == "" {
				_, _ = own.lookup(name)
			}
		}
		return own.stored, 0, nil
	}
	_ = parallel.Ordered(ctx, len(batches), look, func(_ int, found map[string]*stored) error {
		for name, s := range found {
			if t.stored[name] == nil {
				t.stored[name] = s
			}
		}
		return nil
	})
}
