// Package whole reads files and streams to their end, with few copies and few
// system calls.
package whole

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"time"

	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
)

const (
	minChunk = 4 << 10
	maxChunk = 4 << 20
	// collectAbove is the size from which the chunks are worth a collection.
	collectAbove = 64 << 20
)

// Read is io.ReadAll for input that is expected to have size bytes, or 0 if that is
// not known. So much is read straight into buf, or into a new buffer if buf is too
// small. Anything longer is read in chunks and copied once. It fails if the process
// may not have the memory.
func Read(buf []byte, r io.Reader, size int64) ([]byte, error) {
	var chunks [][]byte
	buf, err := memory.Resize(buf, max(size, 0)+1)
	if err != nil {
		return nil, err
	}
	for total := int64(0); ; {
		n, err := Fill(r, buf)
		if err != nil {
			return nil, err
		}
		if total += int64(n); len(chunks) > 0 {
			if err := memory.Check(total); err != nil { // for the copy
				return nil, err
			}
		}
		if chunks = append(chunks, buf[:n]); n < len(buf) {
			return join(chunks), nil
		}
		buf = hugepage.Make(min(max(2*n, minChunk), maxChunk))
	}
}

// ErrChanged says that a file was written to between the first read and the last.
var ErrChanged = errors.New("the file changed while it was being read")

// File reads an open file of any kind. The error is ErrChanged for a regular file
// that takes more than one moment to read, and is written to meanwhile.
func File(f fs.File) ([]byte, error) {
	const moment = 512 << 10
	before, err := f.Stat()
	if err != nil {
		return nil, err
	}
	if !before.Mode().IsRegular() {
		return Read(nil, f, 0)
	}
	content, size := Sized(f, before.Size())
	if size < moment {
		return Read(nil, content, size)
	}
	written := before.ModTime()
	data, err := Read(nil, content, size)
	if err == nil {
		err = Unchanged(f, written)
	}
	return data, err
}

// Unchanged returns ErrChanged if a file's time of modification is not written.
func Unchanged(f fs.File, written time.Time) error {
	now, err := f.Stat()
	if err == nil && !now.ModTime().Equal(written) {
		return ErrChanged
	}
	return err
}

// Named returns err, if there is one, with the name of the file that was being read.
func Named(name string, err error) error {
	if _, named := errors.AsType[*fs.PathError](err); named || err == nil {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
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
