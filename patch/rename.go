package patch

import (
	"cmp"
	"context"
	"io/fs"
	"path"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/internal/sys/parallel"
	"github.com/mkpatch/mkpatch/internal/tree/walk"
	"github.com/mkpatch/mkpatch/patch/internal/similar"
)

// minSimilarity is the percentage of its content that a moved file has to keep.
const minSimilarity = 50

// A loneFile is in one tree only, and so may be one end of a rename.
type loneFile struct {
	pair   *walk.Pair
	base   string
	size   int64
	sum    xxh3.Uint128
	sketch similar.Sketch
	joined bool
}

// joinRenames merges the pairs of a deleted and a created file that are the same
// file moved. It only chooses: whatever it joins is compared in full later.
func (t *treePair) joinRenames(ctx context.Context, pairs []walk.Pair) ([]walk.Pair, error) {
	var deleted, created []*loneFile
	for i, p := range pairs {
		if p.Old.IsRegular() && p.New.Path == "" {
			deleted = append(deleted, &loneFile{pair: &pairs[i]})
		} else if p.New.IsRegular() && p.Old.Path == "" {
			created = append(created, &loneFile{pair: &pairs[i]})
		}
	}
	if t.opts.Renames == NoRenames || len(deleted) == 0 || len(created) == 0 {
		return pairs, nil
	}
	if err := t.fingerprint(ctx, slices.Concat(deleted, created)); err != nil {
		return nil, err
	}
	// Among copies of one content, a file that kept its name is the one moved.
	t.joinEqual(stillLone(deleted), stillLone(created), true)
	t.joinEqual(stillLone(deleted), stillLone(created), false)
	if t.opts.Renames == SimilarRenames {
		if err := t.joinSimilar(ctx, stillLone(deleted), stillLone(created)); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(pairs, func(p walk.Pair) bool { return p.Path() == "" }), nil
}

// locate returns the tree that has f, and its entry there.
func (t *treePair) locate(f *loneFile) (fs.FS, walk.Entry) {
	if f.pair.Old.Path != "" {
		return t.Old, f.pair.Old
	}
	return t.New, f.pair.New
}

func (t *treePair) readLone(f *loneFile) ([]byte, error) {
	file, err := t.Read(t.locate(f))
	return file.Data, err
}

func (t *treePair) fingerprint(ctx context.Context, files []*loneFile) error {
	return parallel.Each(ctx, len(files), func(i int) (err error) {
		f := files[i]
		f.base = path.Base(f.pair.Path())
		if t.opts.Renames != SimilarRenames {
			f.size, f.sum, err = t.Sum(t.locate(f))
			return err
		}
		data, err := t.readLone(f)
		f.size, f.sum, f.sketch = int64(len(data)), xxh3.Hash128(data), similar.NewSketch(f.base, similar.Cut(data))
		return err
	})
}

// stillLone returns the files that have content and are not yet part of a rename.
func stillLone(files []*loneFile) []*loneFile {
	return slices.DeleteFunc(slices.Clone(files), func(f *loneFile) bool { return f.joined || f.size == 0 })
}

// joinMove makes a rename in the place of the created file, as git sorts it.
func (t *treePair) joinMove(from, to *loneFile, similarity int) {
	to.pair.Old, t.similarity[to.pair.Path()] = from.pair.Old, similarity
	*from.pair = walk.Pair{}
	from.joined, to.joined = true, true
}

func (t *treePair) joinEqual(deleted, created []*loneFile, sameBase bool) {
	type key struct {
		sum  xxh3.Uint128
		base string
	}
	keyOf := func(f *loneFile) key {
		if sameBase {
			return key{f.sum, f.base}
		}
		return key{sum: f.sum}
	}
	sources := map[key][]*loneFile{}
	for _, f := range deleted {
		sources[keyOf(f)] = append(sources[keyOf(f)], f)
	}
	for _, f := range created {
		if from := sources[keyOf(f)]; len(from) > 0 {
			t.joinMove(from[0], f, 100)
			sources[keyOf(f)] = from[1:]
		}
	}
}

// A possibleMove is a deleted and a created file that are similar enough.
type possibleMove struct {
	from, to   *loneFile
	similarity int
}

// rank prefers, at equal similarity, a file that kept its name.
func (m possibleMove) rank() int {
	if m.from.base == m.to.base {
		return 2*m.similarity + 1
	}
	return 2 * m.similarity
}

func (t *treePair) joinSimilar(ctx context.Context, deleted, created []*loneFile) error {
	sketches := make([]similar.Sketch, len(deleted))
	for i, f := range deleted {
		sketches[i] = f.sketch
	}
	index := similar.NewIndex(sketches)
	found := make([][]possibleMove, len(created))
	err := parallel.Each(ctx, len(created), func(i int) (err error) {
		to := created[i]
		near := int(int64(i) * int64(len(deleted)) / int64(len(created)))
		var sources []*loneFile
		for _, j := range index.Candidates(to.sketch, near, func(j int) bool { return sizesAllowMove(deleted[j], to) }) {
			sources = append(sources, deleted[j])
		}
		found[i], err = t.scoreMoves(sources, to)
		return err
	})
	if err != nil {
		return err
	}
	moves := slices.Concat(found...)
	slices.SortStableFunc(moves, func(a, b possibleMove) int { return cmp.Compare(b.rank(), a.rank()) })
	for _, m := range moves {
		if !m.from.joined && !m.to.joined {
			t.joinMove(m.from, m.to, m.similarity)
		}
	}
	return nil
}

func sizesAllowMove(from, to *loneFile) bool {
	return min(from.size, to.size)*100 >= max(from.size, to.size)*minSimilarity
}

func (t *treePair) scoreMoves(sources []*loneFile, to *loneFile) (moves []possibleMove, err error) {
	if len(sources) == 0 {
		return nil, nil
	}
	data, err := t.readLone(to)
	if err != nil {
		return nil, err
	}
	pieces := similar.Cut(data)
	for _, from := range sources {
		if data, err = t.readLone(from); err != nil {
			return nil, err
		}
		// 100 would say that the file is unchanged, and these are not.
		if percent := min(similar.Percent(similar.Cut(data), pieces), 99); percent >= minSimilarity {
			moves = append(moves, possibleMove{from, to, percent})
		}
	}
	return moves, nil
}
