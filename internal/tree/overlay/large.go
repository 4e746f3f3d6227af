package overlay

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
	"github.com/mkpatch/mkpatch/internal/sys/whole"
	"github.com/mkpatch/mkpatch/internal/tree/txn"
)

// isPaged reports whether the content of e is worth reading by pages, and is made
// from a stored file by recipes alone.
func (e Entry) isPaged() bool {
	return e.origin != nil && e.origin.isLarge() && (e.edit == nil || e.recipes != nil)
}

func (s *stored) isLarge() bool { return s.info.Mode().IsRegular() && s.info.Size() >= paged.Large }

// IsLarge reports whether e is for ReadPages.
func (e Entry) IsLarge() bool { return e.isPaged() || int64(len(e.data)) >= paged.Large }

// ReadPages calls use with a reader of the content if that is large, and can be read
// at any offset. The errors are those of Read, and else that of use.
func (e Entry) ReadPages(ctx context.Context, use func(*paged.Reader) error) (used bool, err error) {
	through := func(c paged.Content) error {
		r := paged.NewReader(ctx, c, io.Discard)
		defer r.Close()
		err := use(r)
		return cmp.Or(r.Err(), err)
	}
	switch {
	case !e.IsLarge():
		return false, nil
	case e.origin == nil:
		return true, through(paged.Bytes(e.data))
	case e.recipes == nil:
		return e.origin.readPages(ctx, use)
	}
	return e.origin.readPages(ctx, func(r *paged.Reader) error { return through(cook(r.Content(), e.recipes)) })
}

// Remade returns e with the content that a recipe makes of what ReadPages has shown.
func (e Entry) Remade(r *paged.Recipe) (Entry, error) {
	if e.origin == nil {
		buf, err := memory.Resize(nil, r.Size())
		if err != nil {
			return e, err
		}
		return e.With(appendCooked(buf[:0], e.data, []*paged.Recipe{r})), nil
	}
	recipes := append(slices.Clip(e.recipes), r)
	e.recipes, e.edit = recipes, func(dst, old []byte) ([]byte, error) { return appendCooked(dst, old, recipes), nil }
	return e, nil
}

func cook(c paged.Content, recipes []*paged.Recipe) paged.Content {
	for _, r := range recipes {
		c = r.Of(c)
	}
	return c
}

func appendCooked(dst, old []byte, recipes []*paged.Recipe) []byte {
	c := cook(paged.Bytes(old), recipes)
	out := bytes.NewBuffer(slices.Grow(dst, int(c.Size)))
	_, _ = c.WriteTo(out) // Both are in memory.
	return out.Bytes()
}

// stream writes the content of a large entry to w. If it fails, what it has written
// may be wrong.
func (e Entry) stream(w io.Writer) error {
	if e.origin == nil {
		_, err := w.Write(e.data)
		return err
	}
	used, err := e.origin.readPages(context.Background(), func(r *paged.Reader) error {
		_, err := cook(r.Content(), e.recipes).WriteTo(w)
		return err
	})
	if used || err != nil {
		return err
	}
	data, err := e.Read(nil)
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

// readPages is read for a large file. It reports false if the file system cannot
// read at an offset.
func (s *stored) readPages(ctx context.Context, use func(*paged.Reader) error) (used bool, err error) {
	f, err := s.fsys.Open(s.path)
	if err != nil {
		return false, s.trouble(err)
	}
	defer f.Close()
	content, ok := paged.File(f)
	if !ok {
		return false, nil
	}
	if content.Size != s.info.Size() {
		return false, s.trouble(whole.ErrChanged)
	}
	sum := xxh3.New()
	r := paged.NewReader(ctx, content, sum)
	defer r.Close()
	if err := use(r); err != nil {
		return true, cmp.Or(s.trouble(r.Err()), err)
	}
	if err := r.Finish(); err != nil {
		return true, s.trouble(err)
	}
	return true, s.remember(sum.Sum128())
}

// trouble returns txn.ErrChanged for an error that shows the file to have changed.
func (s *stored) trouble(err error) error {
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, whole.ErrChanged) {
		return fmt.Errorf("%s: %w", s.path, txn.ErrChanged)
	}
	return err
}
