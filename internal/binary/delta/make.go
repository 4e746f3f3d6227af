package delta

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/mkpatch/mkpatch/internal/sys/same"
)

// blockSize is the length of the blocks by which old content is found again.
const blockSize = 16

// Reach is how much of the old content a delta can copy from, since an instruction
// has four bytes for an offset. What lies beyond has to be inserted.
const Reach = math.MaxUint32

// Make returns a delta that turns old into new, in time linear in their sizes.
func Make(old, new []byte) []byte {
	d := header(int64(len(old)), int64(len(new)))
	old = old[:min(int64(len(old)), Reach)]
	blocks := indexBlocks(old)
	done, shift := 0, 0 // new[:done] is encoded, and its last copy came from shift bytes on
	for at := 0; at+blockSize <= len(new); {
		// After bytes changed in place, the same alignment is the best guess: in
		// repetitive content the index knows only the first of many equal blocks.
		from := at + shift
		if !sameBlock(old, from, new[at:]) {
			from = blocks.find(new[at:])
		}
		if !sameBlock(old, from, new[at:]) {
			at++
			continue
		}
		for at > done && from > 0 && old[from-1] == new[at-1] {
			at, from = at-1, from-1
		}
		n := same.Start(old[from:], new[at:])
		d = appendCopy(appendInsert(d, new[done:at]), int64(from), int64(n))
		shift = from - at
		at += n
		done = at
	}
	return appendInsert(d, new[done:])
}

func header(oldSize, newSize int64) []byte {
	return binary.AppendUvarint(binary.AppendUvarint(nil, uint64(oldSize)), uint64(newSize))
}

// An index maps the hash of a block to the offset of one block with that hash.
type index struct {
	offsets []uint32
	shift   int
}

func indexBlocks(old []byte) index {
	count := len(old) / blockSize
	width := bits.Len(uint(count))
	x := index{offsets: make([]uint32, 1<<width), shift: 64 - width}
	// Backwards, so that the first of equal blocks wins: it has the longest run.
	for i := count - 1; i >= 0; i-- {
		x.offsets[x.slot(old[i*blockSize:])] = uint32(i * blockSize)
	}
	return x
}

func (x index) slot(block []byte) uint64 {
	const odd = 0x9e3779b97f4a7c15
	h := binary.LittleEndian.Uint64(block) * odd
	return (bits.RotateLeft64(h, 31) ^ binary.LittleEndian.Uint64(block[8:])) * odd >> x.shift
}

// find returns the offset of an old block that may equal the start of data.
func (x index) find(data []byte) int { return int(x.offsets[x.slot(data)]) }

func sameBlock(old []byte, from int, data []byte) bool {
	return from+blockSize <= len(old) && [blockSize]byte(old[from:]) == [blockSize]byte(data)
}

func appendInsert(d, data []byte) []byte {
	for chunk := range slices.Chunk(data, maxInsert) {
		d = append(append(d, byte(len(chunk))), chunk...)
	}
	return d
}

func appendCopy(d []byte, offset, length int64) []byte {
	for length > 0 {
		n := min(length, maxCopy)
		operands := uint64(offset) | uint64(n)<<(8*offsetBytes)
		op := len(d)
		d = append(d, copyFlag)
		for i := range offsetBytes + lengthBytes {
			if b := byte(operands >> (8 * i) & 0xff); b != 0 {
				d[op] |= 1 << i
				d = append(d, b)
			}
		}
		offset, length = offset+n, length-n
	}
	return d
}
