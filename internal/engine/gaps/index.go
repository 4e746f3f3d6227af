package gaps

import "github.com/zeebo/xxh3"

// An index finds blocks of the old file, all of one size, by their content.
type index struct {
	// sieve has a bit for the glimpse of each block. Most text is turned away by it,
	// and never hashed.
	sieve [1 << 10]uint64
	// latest holds, for each word of the sieve, the number of its last block plus one.
	latest [1 << 10]int32
	blocks []block
	buf    []byte // for the caller to read into
}

type block struct {
	sum     uint64
	at      int64
	word    uint16 // of the sieve
	earlier int32  // what latest held before
}

func glimpse(first, middle, last byte) uint16 {
	return uint16((uint32(first) | uint32(middle)<<8 | uint32(last)<<16) * 0x9e3779b1 >> 16)
}

func glimpseOf(text []byte) uint16 { return glimpse(text[0], text[len(text)/2], text[len(text)-1]) }

func (ix *index) reset() {
	for _, b := range ix.blocks {
		ix.sieve[b.word], ix.latest[b.word] = 0, 0
	}
	ix.blocks = ix.blocks[:0]
}

// add notes that text stands at an offset, unless the index has it already.
func (ix *index) add(text []byte, at int64) {
	g, sum := glimpseOf(text), xxh3.Hash(text)
	if _, known := ix.findSum(g, sum); !known {
		ix.blocks = append(ix.blocks, block{sum, at, g / 64, ix.latest[g/64]})
		ix.sieve[g/64], ix.latest[g/64] = ix.sieve[g/64]|1<<(g%64), int32(len(ix.blocks))
	}
}

// find returns the offset at which text was added.
func (ix *index) find(text []byte) (at int64, known bool) {
	return ix.findSum(glimpseOf(text), xxh3.Hash(text))
}

func (ix *index) findSum(g uint16, sum uint64) (at int64, known bool) {
	for n := ix.latest[g/64]; n > 0; n = ix.blocks[n-1].earlier {
		if b := &ix.blocks[n-1]; b.sum == sum {
			return b.at, true
		}
	}
	return 0, false
}

// passOver returns how many blocks of a size, one at each offset of text, the sieve turns
// away before the first that may have been added.
func (ix *index) passOver(text []byte, size int) int64 {
	lasts := text[size-1:]
	firsts, middles := text[:len(lasts)], text[size/2:][:len(lasts)]
	for i, last := range lasts {
		if g := glimpse(firsts[i], middles[i], last); ix.sieve[g/64]&(1<<(g%64)) != 0 {
			return int64(i)
		}
	}
	return int64(len(lasts))
}
