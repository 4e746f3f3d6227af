package hunk

import (
	"bytes"
	"context"
	"hash/maphash"
	"math/bits"
	"sync"

	"github.com/mkpatch/mkpatch/internal/engine/lcs"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
)

// seed is random so that no input can be made to collide. It cannot show in the
// result: lines are compared in full, and numbered in order of appearance.
var seed = maphash.MakeSeed()

// An interner gives each line of two texts a symbol: the index of the first
// line, of both texts in turn, that has the same bytes.
type interner struct {
	old, new []byte
	oldLines int
	// starts holds each line's offset in old and new joined, then their end.
	starts  []int
	symbols []int32
	// slots is a hash table with linear probing.
	slots []slot

	// These two are for the batch in hand.
	hashes [batch]uint32
	homes  [batch]slot
}

// A slot holds a hash of a line and its index plus one, or is zero.
type slot struct {
	hash uint32
	line int32
}

// interners saves memory across the many small parts of a text or a tree.
var interners = sync.Pool{New: func() any { return new(interner) }}

func (in *interner) release() {
	in.old, in.new = nil, nil
	interners.Put(in)
}

// batch is the number of lines that are hashed before any is looked up. A large
// table misses the cache on every look-up, and back to back the misses overlap.
const batch = 256

// load interns the lines of old and new.
func (in *interner) load(ctx context.Context, old, new []byte) error {
	in.old, in.new, in.oldLines = old, new, lines.Count(old)
	count := in.oldLines + lines.Count(new)
	if count > lcs.MaxLen {
		return lcs.ErrTooLong
	}
	if count >= cap(in.starts) {
		const perLine = 48 // here, and in the engine
		if err := memory.Check(perLine * int64(count)); err != nil {
			return err
		}
	}
	in.starts = hugepage.Resize(in.starts, count+1)[:1] // the first is always 0
	in.symbols = hugepage.Resize(in.symbols, count)[:0]
	in.slots = hugepage.Resize(in.slots, count+count/2+1)
	clear(in.slots)

	for len(old) > 0 && ctx.Err() == nil {
		old = in.take(old, batch)
	}
	// Changes are mostly short, so it pays to look for their end early.
	const soon = 4
	for n := soon; len(new) > 0 && ctx.Err() == nil; n = min(2*n, batch) {
		var count int
		if new, count = in.follow(in.take(new, n)); count >= soon {
			n = soon / 2
		}
	}
	return ctx.Err()
}

// take interns the first lines of text, at most a batch, and returns the rest.
func (in *interner) take(text []byte, count int) []byte {
	hashes := in.hashes[:0]
	for len(hashes) < count && len(text) > 0 {
		end := lines.Next(text, 0)
		hashes, text = append(hashes, uint32(maphash.Bytes(seed, text[:end]))), text[end:]
		in.starts = append(in.starts, in.starts[len(in.starts)-1]+end)
	}
	in.add(hashes)
	return text
}

// follow is take for as many lines as go on like the old text does after the last
// line. It copies their symbols, and hashes nothing.
func (in *interner) follow(text []byte) (rest []byte, count int) {
	from := int(in.symbols[len(in.symbols)-1]) + 1
	if from >= in.oldLines {
		return text, 0
	}
	start := in.starts[from]
	size := lines.SharedHead(in.old[start:], text)
	shift, to := in.starts[len(in.starts)-1]-start, from
	for ; in.starts[to] < start+size; to++ {
		in.starts = append(in.starts, in.starts[to+1]+shift)
	}
	in.symbols = append(in.symbols, in.symbols[from:to]...)
	return text[size:], to - from
}

// add gives symbols to the next lines, which have the given hashes.
func (in *interner) add(hashes []uint32) {
	homes := &in.homes
	for i, hash := range hashes {
		homes[i] = in.slots[in.home(hash)]
	}
	for i, hash := range hashes {
		line := int32(len(in.symbols))
		at, s := in.home(hash), homes[i]
		if s.line == 0 {
			s = in.slots[at] // an earlier line of the batch may have taken it
		}
		for s.line != 0 && (s.hash != hash || !bytes.Equal(in.line(s.line-1), in.line(line))) {
			if at++; at == len(in.slots) {
				at = 0
			}
			s = in.slots[at]
		}
		if s.line == 0 {
			s = slot{hash: hash, line: line + 1}
			in.slots[at] = s
		}
		in.symbols = append(in.symbols, s.line-1)
	}
}

// home returns the first slot to try for a hash.
func (in *interner) home(hash uint32) int {
	at, _ := bits.Mul64(uint64(hash)<<32, uint64(len(in.slots)))
	return int(at)
}

func (in *interner) line(i int32) []byte {
	start, end := in.starts[i], in.starts[i+1]
	if start < len(in.old) {
		return in.old[start:end]
	}
	return in.new[start-len(in.old) : end-len(in.old)]
}

// sides returns the symbols of each text, and a number that all are below.
func (in *interner) sides() (a, b []int32, symbols int) {
	a, b = in.symbols[:in.oldLines], in.symbols[in.oldLines:]
	// Lines that old lacks match nothing, so they can share one symbol.
	for i, sym := range b {
		b[i] = min(sym, int32(len(a)))
	}
	return a, b, len(a) + 1
}

// oldStart returns the offset of a line in old, and newStart of one in new.
func (in *interner) oldStart(line int) int { return in.starts[line] }
func (in *interner) newStart(line int) int { return in.starts[in.oldLines+line] - len(in.old) }
