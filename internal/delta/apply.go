// Package delta makes and applies git's binary deltas.
//
// A delta holds the sizes of the old and the new content as varints, and then
// instructions. A first byte from 1 to 127 inserts that many bytes, which
// follow it. A first byte with its top bit set copies from the old content, and
// its other bits say which of four offset bytes and three length bytes follow.
package delta

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// The reasons for which Apply fails.
var (
	ErrTooLarge = errors.New("the result of the binary delta is too large")
	ErrCorrupt  = errors.New("corrupt binary delta")
	ErrMismatch = errors.New("the binary delta is for a file of another size")
)

const (
	copyFlag    = 0x80
	offsetBytes = 4
	lengthBytes = 3
	maxInsert   = copyFlag - 1
	// fullCopy is what a length of zero stands for, and the most that git copies
	// with one instruction.
	fullCopy = 0x10000
)

// Apply returns what the delta d makes of old. The result may have at most
// limit bytes; nothing is allocated until all of d has proved sound.
func Apply(old, d []byte, limit int64) ([]byte, error) {
	oldSize, newSize, code, err := header(d)
	if err != nil {
		return nil, err
	}
	if oldSize != uint64(len(old)) {
		return nil, fmt.Errorf("%w: %d bytes, not %d", ErrMismatch, oldSize, len(old))
	}
	var size uint64
	if err := run(old, code, func(piece []byte) { size += uint64(len(piece)) }); err != nil {
		return nil, err
	}
	if size != newSize {
		return nil, fmt.Errorf("%w: it announces %d bytes and makes %d", ErrCorrupt, newSize, size)
	}
	if size > math.MaxInt || int64(size) > limit {
		return nil, fmt.Errorf("%w: %d bytes, and the limit is %d", ErrTooLarge, size, limit)
	}
	out := make([]byte, 0, size)
	err = run(old, code, func(piece []byte) { out = append(out, piece...) })
	return out, err
}

func header(d []byte) (oldSize, newSize uint64, code []byte, err error) {
	var sizes [2]uint64
	for i := range sizes {
		size, n := binary.Uvarint(d)
		if n <= 0 {
			return 0, 0, nil, fmt.Errorf("%w: bad size in its header", ErrCorrupt)
		}
		sizes[i], d = size, d[n:]
	}
	return sizes[0], sizes[1], d, nil
}

// run passes the pieces of the result to emit, in order.
func run(old, code []byte, emit func([]byte)) error {
	for len(code) > 0 {
		op := code[0]
		code = code[1:]
		switch {
		case op >= copyFlag:
			offset, length, rest, ok := copyOperands(op, code)
			if !ok || offset+length > uint64(len(old)) {
				return fmt.Errorf("%w: a copy is cut short or reaches past the file", ErrCorrupt)
			}
			emit(old[offset : offset+length])
			code = rest
		case op == 0 || int(op) > len(code):
			return fmt.Errorf("%w: an insertion is empty or cut short", ErrCorrupt)
		default:
			emit(code[:op])
			code = code[op:]
		}
	}
	return nil
}

func copyOperands(op byte, code []byte) (offset, length uint64, rest []byte, ok bool) {
	var operands uint64
	for i := range offsetBytes + lengthBytes {
		if op&(1<<i) == 0 {
			continue
		}
		if len(code) == 0 {
			return 0, 0, nil, false
		}
		operands |= uint64(code[0]) << (8 * i)
		code = code[1:]
	}
	offset, length = operands&math.MaxUint32, operands>>(8*offsetBytes)
	if length == 0 {
		length = fullCopy
	}
	return offset, length, code, true
}
