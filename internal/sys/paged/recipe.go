package paged

import (
	"cmp"
	"io"
	"slices"
	"sort"

	"github.com/mkpatch/mkpatch/internal/sys/memory"
)

// A piece is a part of changed content: Data, or else Size bytes of the old content
// at the offset From.
type piece struct {
	From, Size int64
	Data       []byte
}

// A Recipe makes new content out of old. The zero value makes empty content.
type Recipe struct {
	pieces []piece
	ends   []int64 // of each piece, in the new content
}

// PieceSize is the memory that each call of Copy or Insert takes.
const PieceSize = 48

// NewRecipe returns a Recipe with room for so many such calls.
func NewRecipe(pieces int) *Recipe {
	return &Recipe{make([]piece, 0, pieces), make([]int64, 0, pieces)}
}

// Copy appends the bytes of the old content between two offsets.
func (r *Recipe) Copy(from, to int64) { r.add(piece{From: from, Size: to - from}) }

// Insert appends data, which it keeps.
func (r *Recipe) Insert(data []byte) { r.add(piece{Size: int64(len(data)), Data: data}) }

func (r *Recipe) add(p piece) {
	if p.Size > 0 {
		r.pieces, r.ends = append(r.pieces, p), append(r.ends, r.Size()+p.Size)
	}
}

// Size returns the size of the new content.
func (r *Recipe) Size() int64 {
	if len(r.ends) == 0 {
		return 0
	}
	return r.ends[len(r.ends)-1]
}

// Gather reads, in one pass, the short pieces that come from far off in the old
// content, and keeps them. Each would otherwise cost the reading of a page.
func (r *Recipe) Gather(old *Reader) error {
	var far []*piece
	var near, size int64
	for i := range r.pieces {
		switch p := &r.pieces[i]; {
		case p.Data != nil:
		case p.Size < PageSize/8 && max(p.From-near, near-p.From) > PageSize:
			far, size = append(far, p), size+p.Size
		default:
			near = p.From + p.Size
		}
	}
	slices.SortFunc(far, func(a, b *piece) int { return cmp.Compare(a.From, b.From) })
	buf, err := memory.Resize(nil, size)
	for i := 0; i < len(far) && err == nil; i++ {
		p := far[i]
		p.Data, buf = buf[:p.Size], buf[p.Size:]
		err = readFull(old, p.Data, p.From)
	}
	return err
}

// Of returns the new content. Reading it reads old.
func (r *Recipe) Of(old Content) Content { return Content{Size: r.Size(), at: made{r, old.at}} }

// made is the result of a recipe.
type made struct {
	*Recipe
	old io.ReaderAt
}

func (m made) ReadAt(buf []byte, at int64) (n int, err error) {
	i := sort.Search(len(m.ends), func(i int) bool { return m.ends[i] > at })
	for ; n < len(buf); i++ {
		if i == len(m.pieces) {
			return n, io.EOF
		}
		p, left := m.pieces[i], m.ends[i]-at-int64(n)
		part := buf[n:][:min(left, int64(len(buf)-n))]
		if p.Data != nil {
			copy(part, p.Data[p.Size-left:])
		} else if err := readFull(m.old, part, p.From+p.Size-left); err != nil {
			return n, err
		}
		n += len(part)
	}
	return n, nil
}
