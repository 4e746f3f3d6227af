package hunk

import (
	"bytes"
	"context"
	"hash/maphash"
	"math/bits"
	"sync"

	"github.com/mkpatch/mkpatch/internal/hugepage"
	"github.com/mkpatch/mkpatch/internal/lcs"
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
	in.old, in.new, in.oldLines = old, new, countLines(old)
	lines := in.oldLines + countLines(new)
	if lines > lcs.MaxLen {
		return lcs.ErrTooLong
	}
	in.starts = hugepage.Resize(in.starts, lines+1)[:1] // the first is always 0
	in.symbols = hugepage.Resize(in.symbols, lines)[:0]
	in.slots = hugepage.Resize(in.slots, lines+lines/2+1)
	clear(in.slots)

	var hashes [batch]uint32
	for _, text := range [][]byte{old, new} {
		for len(text) > 0 && ctx.Err() == nil {
			n := 0
			for ; n < batch && len(text) > 0; n++ {
				end := nextLine(text, 0)
				hashes[n], text = uint32(maphash.Bytes(seed, text[:end])), text[end:]
				in.starts = append(in.starts, in.starts[len(in.starts)-1]+end)
			}
			in.add(hashes[:n])
		}
	}
	return ctx.Err()
}

// add gives symbols to the next lines, which have the given hashes.
func (in *interner) add(hashes []uint32) {
	var homes [batch]slot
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
