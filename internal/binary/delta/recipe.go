package delta

import "github.com/mkpatch/mkpatch/internal/sys/paged"

// Recipe returns what d makes of old content of a size, without making it. The recipe
// is nil if d hops about in the old content so much, or has so many instructions,
// that it is cheaper to hold the content and to call Apply.
func Recipe(oldSize int64, d []byte) (*paged.Recipe, error) {
	p, err := parseFor(oldSize, d)
	if err != nil {
		return nil, err
	}
	// A hop costs the reading of a page, and an instruction some 64 bytes.
	hops, steps := 16*(oldSize/paged.PageSize+1), oldSize/64+16
	var r paged.Recipe
	var last int64
	_ = p.run(func(offset, length uint64) { // It is sound.
		from := int64(offset)
		if max(from-last, last-from) > paged.PageSize {
			hops--
		}
		if last, steps = from+int64(length), steps-1; steps >= 0 {
			r.Copy(from, last)
		}
	}, func(data []byte) {
		if steps--; steps >= 0 {
			r.Insert(data)
		}
	})
	if min(hops, steps) < 0 {
		return nil, nil
	}
	return &r, nil
}
