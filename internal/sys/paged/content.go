// Package paged reads content that is too large to hold, a page at a time.
//
// A [Content] says where the bytes are: in a file, in memory, or in other content
// with some changes made. A [Reader] moves about in one, and sees to it that what
// it shows is one version of the file, or else an error.
package paged

import (
	"bytes"
	"errors"
	"io"
	"io/fs"

	"github.com/mkpatch/mkpatch/internal/sys/whole"
)

// These are variables only so that tests can make them tiny.
var (
	// Large is the size from which content is read by pages.
	Large int64 = 16 << 20
	// PageSize changes no result.
	PageSize int64 = 256 << 10
)

// LargePair reports whether two files of these sizes are compared by pages.
func LargePair(a, b int64) bool { return max(a, b) >= Large && min(a, b) > 0 }

// Content is bytes that can be read at any offset.
type Content struct {
	Size int64
	at   io.ReaderAt
	data []byte       // all of it, if it is in memory
	same func() error // says whether its file is still as it was; may be nil
}

// Bytes returns the content that data holds.
func Bytes(data []byte) Content {
	return Content{Size: int64(len(data)), at: bytes.NewReader(data), data: data}
}

// File returns the content of an open file. It reports false for a file that can
// only be read in order, as in a zip, or that is not of the size that it states.
func File(f fs.File) (Content, bool) {
	at, ok := f.(io.ReaderAt)
	info, err := f.Stat()
	if !ok || err != nil || !info.Mode().IsRegular() || info.Size() <= 0 {
		return Content{}, false
	}
	size, written := info.Size(), info.ModTime()
	endsThere := func() bool {
		n, _ := at.ReadAt(make([]byte, 2), size-1)
		return n == 1
	}
	same := func() error {
		if !endsThere() {
			return whole.ErrChanged
		}
		return whole.Unchanged(f, written)
	}
	return Content{Size: size, at: at, same: same}, endsThere()
}

// Pair returns the content of two open files, if they are a large pair and both can
// be read by pages.
func Pair(a, b fs.File) (_, _ Content, ok bool) {
	aInfo, aErr := a.Stat()
	bInfo, bErr := b.Stat()
	if aErr != nil || bErr != nil || !LargePair(aInfo.Size(), bInfo.Size()) {
		return Content{}, Content{}, false
	}
	x, xOK := File(a)
	y, yOK := File(b)
	return x, y, xOK && yOK
}

// readFull fills buf from content that is known to be long enough.
func readFull(r io.ReaderAt, buf []byte, at int64) error {
	n, err := r.ReadAt(buf, at)
	switch {
	case n == len(buf):
		return nil
	case err == nil || errors.Is(err, io.EOF):
		return whole.ErrChanged
	}
	return err
}

// WriteTo writes all of the content to w.
func (c Content) WriteTo(w io.Writer) (n int64, err error) {
	if c.data != nil {
		wrote, err := w.Write(c.data)
		return int64(wrote), err
	}
	buf := make([]byte, min(PageSize, c.Size))
	for n < c.Size && err == nil {
		page := buf[:min(PageSize, c.Size-n)]
		if err = readFull(c.at, page, n); err == nil {
			var wrote int
			wrote, err = w.Write(page)
			n += int64(wrote)
		}
	}
	return n, err
}

// Equal reports whether the content is data. It is not if it cannot be read.
func (c Content) Equal(data []byte) bool {
	if c.Size != int64(len(data)) {
		return false
	}
	_, err := c.WriteTo(&expecting{data})
	return err == nil
}

// An expecting writer fails unless it gets the bytes that it has left.
type expecting struct{ left []byte }

func (e *expecting) Write(p []byte) (int, error) {
	var ok bool
	if e.left, ok = bytes.CutPrefix(e.left, p); !ok {
		return 0, errors.New("other bytes were expected")
	}
	return len(p), nil
}
