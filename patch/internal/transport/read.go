package transport

import (
	"errors"
	"io"
	"io/fs"
	"math"
	"runtime"

	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
)

const (
	firstChunk = 4 << 10
	maxChunk   = 4 << 20
	// collectAbove is the size from which the chunks are worth a collection.
	collectAbove = 64 << 20
)

// readAll is io.ReadAll for large input. A file is read straight into a buffer
// of its size. Anything else is read in chunks and copied once.
func readAll(r io.Reader, budget *Budget) ([]byte, error) {
	size := sizeOf(r)
	if size > budget.left || size >= math.MaxInt {
		return nil, ErrTooLarge
	}
	var chunks [][]byte
	for size = max(size+1, firstChunk); ; size = min(2*size, maxChunk) {
		chunk, err := fill(r, hugepage.Make(int(size)))
		if err := budget.Spend(int64(len(chunk))); err != nil {
			return nil, err
		}
		chunks = append(chunks, chunk)
		if errors.Is(err, io.EOF) {
			return join(chunks), nil
		}
		if err != nil {
			return nil, err
		}
	}
}

// fill differs from io.ReadFull in that it keeps the end of the input apart
// from a decompressor's io.ErrUnexpectedEOF.
func fill(r io.Reader, buf []byte) ([]byte, error) {
	for n := 0; n < len(buf); {
		m, err := r.Read(buf[n:])
		if n += m; err != nil {
			return buf[:n], err
		}
	}
	return buf, nil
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
		// grow to four times the patch before the next.
		clear(chunks)
		runtime.GC()
	}
	return data
}

// sizeOf returns how many bytes r holds, or 0 if it cannot tell.
func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Len() int }:
		return int64(r.Len())
	case fs.File:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}
