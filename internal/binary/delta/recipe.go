package delta

import (
	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
)

// Recipe returns what d makes of old content of a size, without making it. The recipe
// is nil if d has so many instructions that it would be larger than that content.
func Recipe(oldSize int64, d []byte) (*paged.Recipe, error) {
	p, err := parseFor(oldSize, d)
	if err != nil {
		return nil, err
	}
	count := 0
	_ = p.run(func(_, _ uint64) { count++ }, func([]byte) { count++ }) // It is sound.
	size := int64(count) * paged.PieceSize
	if size > oldSize {
		return nil, nil
	}
	if err := memory.Check(size); err != nil {
		return nil, err
	}
	r := paged.NewRecipe(count)
	_ = p.run(func(offset, length uint64) { r.Copy(int64(offset), int64(offset+length)) }, r.Insert)
	return r, nil
}
