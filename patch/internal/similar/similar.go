// Package similar tells how much content two files share, and finds among many
// files the few that may resemble one, without comparing all pairs.
package similar

import (
	"bytes"
	"slices"

	"github.com/zeebo/xxh3"
)

// maxPiece cuts up long lines and binary content. A length fits in lengthMask.
const (
	maxPiece   = 64
	lengthMask = 0xff
)

// Pieces is content as a sorted bag of its lines. Each is a hash with the
// line's length in the lowest byte.
type Pieces []uint64

// Cut returns the pieces of data. A change of line ends does not change them.
func Cut(data []byte) Pieces {
	var pieces Pieces
	for line := range bytes.Lines(data) {
		line = bytes.TrimRight(line, "\r\n")
		for ; len(line) > maxPiece; line = line[maxPiece:] {
			pieces = append(pieces, xxh3.Hash(line[:maxPiece])&^lengthMask|maxPiece)
		}
		pieces = append(pieces, xxh3.Hash(line)&^lengthMask|uint64(len(line)+1))
	}
	slices.Sort(pieces)
	return pieces
}

func (p Pieces) size() (n uint64) {
	for _, piece := range p {
		n += piece & lengthMask
	}
	return n
}

// Percent returns how much of the larger of a and b is in the other too.
func Percent(a, b Pieces) int {
	whole := max(a.size(), b.size(), 1)
	var shared uint64
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a = a[1:]
		case a[0] > b[0]:
			b = b[1:]
		default:
			shared += a[0] & lengthMask
			a, b = a[1:], b[1:]
		}
	}
	return int(100 * shared / whole)
}
