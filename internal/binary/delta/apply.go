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
	p, err := parse(d)
	switch {
	case err != nil:
		return nil, err
	case p.oldSize != uint64(len(old)):
		return nil, fmt.Errorf("%w: %d bytes, not %d", ErrMismatch, p.oldSize, len(old))
	case p.newSize > math.MaxInt || int64(p.newSize) > limit:
		return nil, fmt.Errorf("%w: %d bytes, and the limit is %d", ErrTooLarge, p.newSize, limit)
	}
	out := make([]byte, 0, p.newSize)
	err = p.run(func(offset, length uint64) { out = append(out, old[offset:offset+length]...) },
		func(data []byte) { out = append(out, data...) })
	return out, err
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
