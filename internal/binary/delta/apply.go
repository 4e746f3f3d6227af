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
	"slices"

	"github.com/mkpatch/mkpatch/internal/sys/memory"
)

// The reasons for which Apply fails.
var (
	ErrCorrupt  = errors.New("corrupt binary delta")
	ErrMismatch = errors.New("the binary delta is for a file of another size")
)

const (
	copyFlag    = 0x80
	offsetBytes = 4
	lengthBytes = 3
	maxInsert   = copyFlag - 1
	maxCopy     = 1<<(8*lengthBytes) - 1
	// fullCopy is what a length of zero stands for.
	fullCopy = 0x10000
)

// Apply returns what the delta d makes of old. Nothing is allocated until all of d
// has proved sound. Ask ResultSize first, since a small delta can make much.
func Apply(old, d []byte) ([]byte, error) {
	p, err := parseFor(int64(len(old)), d)
	if err != nil {
		return nil, err
	}
	out, err := memory.Resize(nil, int64(p.newSize))
	if err != nil {
		return nil, err
	}
	return p.append(out[:0], old), nil
}

// Append appends to dst what Apply has made of old and d before.
func Append(dst, old, d []byte) []byte {
	p, _ := parse(d)
	return p.append(slices.Grow(dst, int(p.newSize)), old)
}

func (p program) append(out, old []byte) []byte {
	_ = p.run(func(offset, length uint64) { out = append(out, old[offset:offset+length]...) }, // It is sound.
		func(data []byte) { out = append(out, data...) })
	return out
}

// ResultSize returns the size of what d makes of old content of a size.
func ResultSize(oldSize int64, d []byte) (int64, error) {
	p, err := parseFor(oldSize, d)
	return int64(p.newSize), err
}

// Sizes returns the sizes of the old and the new content, as a sound delta states them.
func Sizes(d []byte) (old, new int64) {
	oldSize, n := binary.Uvarint(d)
	newSize, _ := binary.Uvarint(d[max(n, 0):])
	return int64(oldSize), int64(newSize)
}

func parseFor(oldSize int64, d []byte) (program, error) {
	p, err := parse(d)
	if err == nil && p.oldSize != uint64(oldSize) {
		err = fmt.Errorf("%w: %d bytes, not %d", ErrMismatch, p.oldSize, oldSize)
	}
	return p, err
}

// Check returns an ErrCorrupt if d would fail on any old content.
func Check(d []byte) error {
	_, err := parse(d)
	return err
}

// A program is a delta taken apart.
type program struct {
	oldSize, newSize uint64
	code             []byte
}

func parse(d []byte) (p program, err error) {
	for _, field := range []*uint64{&p.oldSize, &p.newSize} {
		size, n := binary.Uvarint(d)
		if n <= 0 {
			return p, fmt.Errorf("%w: bad size in its header", ErrCorrupt)
		}
		*field, d = size, d[n:]
	}
	p.code = d
	var size uint64
	err = p.run(func(_, length uint64) { size += length }, func(data []byte) { size += uint64(len(data)) })
	if err == nil && size != p.newSize {
		err = fmt.Errorf("%w: it announces %d bytes and makes %d", ErrCorrupt, p.newSize, size)
	}
	return p, err
}

// run calls one of the two functions for each instruction.
func (p program) run(copyOld func(offset, length uint64), insert func([]byte)) error {
	for code := p.code; len(code) > 0; {
		op := code[0]
		code = code[1:]
		switch {
		case op >= copyFlag:
			offset, length, rest, ok := copyOperands(op, code)
			if !ok || offset+length > p.oldSize {
				return fmt.Errorf("%w: a copy is cut short or reaches past the file", ErrCorrupt)
			}
			copyOld(offset, length)
			code = rest
		case op == 0 || int(op) > len(code):
			return fmt.Errorf("%w: an insertion is empty or cut short", ErrCorrupt)
		default:
			insert(code[:op])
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
