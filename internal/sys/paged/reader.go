package paged

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/internal/sys/whole"
)

// A Reader keeps this many pages that it has shown, and reads this many ahead.
const cached, readAhead = 16, 8

// A Reader moves about in some content. Another goroutine reads each page for the
// first time, in order, and takes its checksum. A page that has to be read again
// has to have that checksum still.
//
// A Reader remembers its first error, and shows bytes without meaning from then
// on. So nothing that came of it may be used until [Reader.Finish] has succeeded.
// It is for one goroutine at a time, or for several that only call ReadAt and Load.
type Reader struct {
	ctx     context.Context
	content Content
	err     error
	reading sync.Mutex // held by ReadAt

	cache   [cached]page // page i is at i modulo their number
	seen    []summary    // of the pages that have come so far
	counted mark
	ahead   chan page
	spare   chan []byte
	stop    context.CancelFunc
}

type page struct {
	number int64
	data   []byte
	summary
	err error
}

type summary struct {
	sum      uint64
	newlines int // from the start of the content to the end of the page
}

// NewReader returns a Reader, which has to be closed. All of the content is written
// to tee, in order and on another goroutine, by the time that Finish returns.
func NewReader(ctx context.Context, c Content, tee io.Writer) *Reader {
	r := &Reader{content: c, ahead: make(chan page, readAhead), spare: make(chan []byte, readAhead)}
	r.ctx, r.stop = context.WithCancel(ctx)
	for range readAhead {
		r.spare <- nil
	}
	go r.readInOrder(tee)
	return r
}

func (r *Reader) readInOrder(tee io.Writer) {
	defer close(r.ahead)
	var p page
	for ; p.number*PageSize < r.Size() && p.err == nil; p.number++ {
		select {
		case <-r.ctx.Done():
			return
		case buf := <-r.spare:
			p.data = r.room(buf, p.number)
		}
		if p.err = readFull(r.content.at, p.data, p.number*PageSize); p.err == nil {
			p.summary = summary{xxh3.Hash(p.data), p.newlines + bytes.Count(p.data, newline)}
			_, p.err = tee.Write(p.data)
		}
		r.ahead <- p // It has room for every buffer.
	}
}

// room returns a buffer of the size of a page: buf, unless that is nil.
func (r *Reader) room(buf []byte, number int64) []byte {
	if buf == nil {
		buf = make([]byte, min(PageSize, r.Size()))
	}
	return buf[:min(PageSize, r.Size()-number*PageSize)]
}

// page returns the bytes of a page. They last until the next call.
func (r *Reader) page(number int64) []byte {
	for r.err == nil && int64(len(r.seen)) <= number {
		p, ok := <-r.ahead
		if r.err = cmp.Or(p.err, r.ctx.Err()); ok && r.err == nil {
			slot := &r.cache[p.number%cached]
			r.spare <- slot.data
			*slot, r.seen = p, append(r.seen, p.summary)
		}
	}
	slot := &r.cache[number%cached]
	if slot.number != number || slot.data == nil {
		slot.number, slot.data = number, r.room(slot.data, number)
		r.readAgain(slot.data, number)
	}
	return slot.data
}

func (r *Reader) readAgain(buf []byte, number int64) {
	if r.err == nil {
		r.err = cmp.Or(r.ctx.Err(), readFull(r.content.at, buf, number*PageSize))
	}
	if r.err == nil && xxh3.Hash(buf) != r.seen[number].sum {
		r.err = whole.ErrChanged
	}
}

// Size returns the size of the content.
func (r *Reader) Size() int64 { return r.content.Size }

// Err returns the first error so far.
func (r *Reader) Err() error { return r.err }

// Finish reads what has not been read, and returns the first error. The Reader can
// still be used.
func (r *Reader) Finish() error {
	if r.Size() > 0 {
		r.From(r.Size() - 1)
	}
	if r.err == nil && r.content.same != nil {
		r.err = r.content.same()
	}
	return r.err
}

// Close returns once the content is no longer being read.
func (r *Reader) Close() {
	r.stop()
	for range r.ahead {
	}
}

// From returns the bytes from an offset to the end of their page, and Before those
// from the start of a page up to the offset. There has to be one at least. They
// last until the Reader is next used.
func (r *Reader) From(at int64) []byte { return r.page(at / PageSize)[at%PageSize:] }

// Before is described with [Reader.From].
func (r *Reader) Before(at int64) []byte { return r.page((at - 1) / PageSize)[:(at-1)%PageSize+1] }

// ReadAt implements [io.ReaderAt].
func (r *Reader) ReadAt(buf []byte, at int64) (n int, err error) {
	r.reading.Lock()
	defer r.reading.Unlock()
	for n < len(buf) && r.err == nil {
		from, rest := at+int64(n), buf[n:]
		switch number := from / PageSize; {
		case from >= r.Size():
			return n, io.EOF
		case from%PageSize == 0 && int64(len(rest)) >= PageSize && number+cached < int64(len(r.seen)):
			// The page has most likely left the cache, and need not pass through it.
			if r.readAgain(rest[:PageSize], number); r.err == nil {
				n += int(PageSize)
			}
		default:
			if part := r.From(from); r.err == nil {
				n += copy(rest, part)
			}
		}
	}
	return n, r.err
}

// Content returns the content as r sees it, so that reading it uses r.
func (r *Reader) Content() Content { return Content{Size: r.Size(), at: r, data: r.content.data} }

// Load returns the bytes between two offsets. Unless the content is in memory
// anyway, it puts them in buf, or in a new buffer if buf is too small.
func (r *Reader) Load(buf []byte, from, to int64) ([]byte, error) {
	if r.content.data != nil {
		return r.content.data[from:to:to], nil
	}
	buf, err := memory.Resize(buf, to-from)
	if err == nil {
		err = readFull(r, buf, from)
	}
	return buf, err
}

// Holds reports whether the content has text at an offset.
func (r *Reader) Holds(at int64, text []byte) bool {
	if at+int64(len(text)) > r.Size() {
		return false
	}
	for len(text) > 0 {
		part := r.From(at)
		n := min(len(part), len(text))
		if !bytes.Equal(part[:n], text[:n]) {
			return false
		}
		at, text = at+int64(n), text[n:]
	}
	return true
}
