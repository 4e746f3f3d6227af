// Package whole reads files and streams to their end, with few copies and few
// system calls.
package whole

import (
	"errors"
	"io"
	"os"
	"runtime"

	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
)

const (
	minChunk = 4 << 10
	maxChunk = 4 << 20
	// collectAbove is the size from which the chunks are worth a collection.
	collectAbove = 64 << 20
)

// Read is io.ReadAll for input that is expected to have size bytes, or 0 if that is
// not known. So much is read straight into buf, or into a new buffer if buf is too
// small. Anything longer is read in chunks and copied once.
func Read(buf []byte, r io.Reader, size int64) ([]byte, error) {
	var chunks [][]byte
	buf = hugepage.Resize(buf, int(max(size, 0))+1)
	for {
		n, err := Fill(r, buf)
		if err != nil {
			return nil, err
		}
		if chunks = append(chunks, buf[:n]); n < len(buf) {
			return join(chunks), nil
		}
		buf = hugepage.Make(min(max(2*n, minChunk), maxChunk))
	}
}

// Fill reads until buf is full or r ends. Unlike io.ReadFull, it keeps the end of
// the input, which is no error, apart from a decompressor's io.ErrUnexpectedEOF.
func Fill(r io.Reader, buf []byte) (n int, err error) {
	for n < len(buf) && err == nil {
		var got int
		got, err = r.Read(buf[n:])
		n += got
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return n, err
}

// A Direct is a file that, like an *os.File, is read straight from the system.
type Direct interface {
	io.Reader
	Direct()
}

// Sized returns a reader of a regular file, and the size to expect of it.
//
// For a file of the system, a short read that stops right at the stated size is
// the end, which saves a system call. The size alone is not trusted, since files
// such as those in /proc state a wrong one. Any other file is read until it says
// that it has ended: that is when a zip checks its checksum. Its size may be any
// number, so little memory is set aside on its word.
func Sized(file io.Reader, stated int64) (_ io.Reader, size int64) {
	switch file.(type) {
	case *os.File, Direct:
		return &sized{file, stated}, stated
	}
	return file, min(stated, maxChunk)
}

type sized struct {
	file io.Reader
	left int64
}

func (s *sized) Read(p []byte) (int, error) {
	n, err := s.file.Read(p)
	if s.left -= int64(n); err == nil && s.left == 0 && 0 < n && n < len(p) {
		err = io.EOF
	}
	return n, err
}

func join(chunks [][]byte) []byte {
	if len(chunks) == 1 {
		return chunks[0]
	}
	size := 0
	for _, chunk := range chunks {
		size += len(chunk)
	}
	data := hugepage.Make(size)[:0]
	for _, chunk := range chunks {
		data = append(data, chunk...)
	}
	if len(data) > collectAbove {
		// The last collection saw both copies alive, and would let the heap
		// grow to four times the input before the next.
		clear(chunks)
		runtime.GC()
	}
	return data
}
