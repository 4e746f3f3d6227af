package hunk

import (
	"context"
	"encoding/binary"
	"hash/crc32"

	"github.com/mkpatch/mkpatch/internal/engine/lcs"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
)

const (
	// Texts that differ within fewer bytes than this are compared in one part.
	splitSize = 256 << 10
	// A sample covers gramLines lines. One line in 1<<sampleBits starts one.
	gramLines  = 8
	sampleBits = 5
	// A cut is made only before this many shared lines.
	cutLines = 24
)

// split cuts large texts into parts that can be compared on their own. Each but
// the first starts with a long run of shared lines. The runs are found from a
// sample and followed by comparing bytes, so their lines are never interned.
func (c comparison) split(ctx context.Context) ([]region, error) {
	rest := region{0, len(c.old), 0, len(c.new)}
	if c.minimal || min(len(c.old), len(c.new)) < splitSize || isOneLine(c.old) {
		return []region{rest}, nil
	}
	core := c.trim(rest)
	old, new := c.text(core)
	if min(len(old), len(new)) < splitSize {
		return []region{rest}, nil
	}
	texts, sketches := [][]byte{old, new}, make([][]lcs.Sample, 2)
	_ = parallel.Each(ctx, 2, func(i int) error { // Align reports it if ctx has ended.
		sketches[i] = sampleLines(ctx, texts[i])
		return nil
	})
	anchors, err := lcs.Align(ctx, sketches[0], sketches[1], gramLines)
	if err != nil {
		return nil, err
	}

	var parts []region
	// x and y are where the last run that was followed ends.
	x, y := 0, 0
	for _, an := range anchors {
		if an.A < x || an.B < y {
			continue
		}
		back := lines.SharedTail(old[x:an.A], new[y:an.B])
		ahead := lines.SharedHead(old[an.A:], new[an.B:])
		if lines.Skip(old, an.A-back, cutLines) <= an.A+ahead {
			cutX, cutY := core.oldStart+an.A-back, core.newStart+an.B-back
			parts = append(parts, region{rest.oldStart, cutX, rest.newStart, cutY})
			rest.oldStart, rest.newStart = cutX, cutY
		}
		x, y = an.A+ahead, an.B+ahead
	}
	return append(parts, rest), nil
}

// sampleLines returns a sketch of text. Whether a line starts a sample depends
// on the lines just before it.
func sampleLines(ctx context.Context, text []byte) []lcs.Sample {
	samples := make([]lcs.Sample, 0, len(text)>>10)
	var recent uint64 // a hash of the last four lines
	for at, count := 0, 0; at < len(text); count++ {
		if count%(1<<14) == 0 && ctx.Err() != nil {
			return nil
		}
		end := lines.Next(text, at)
		recent, at = recent<<16+glance(text[at:end]), end
		if scramble(recent)>>(64-sampleBits) == 0 {
			end = lines.Skip(text, at, gramLines)
			hash := scramble(recent) ^ uint64(crc32.ChecksumIEEE(text[at:end]))
			samples, at = append(samples, lcs.Sample{Hash: hash, At: at}), end
		}
	}
	return samples
}

// glance is a weak 16-bit hash that reads little of the line. A collision
// costs a sample at most.
func glance(line []byte) uint64 {
	h := uint64(len(line))
	if n := len(line); n >= 8 {
		h = scramble(h+binary.LittleEndian.Uint64(line[n-8:])) + binary.LittleEndian.Uint64(line[(n-8)/2:])
		h = scramble(h) + binary.LittleEndian.Uint64(line)
	} else {
		for _, c := range line {
			h = h<<8 | uint64(c)
		}
	}
	return scramble(h) >> 48
}

// scramble makes the top bits of its result depend on all of h.
func scramble(h uint64) uint64 { return (h ^ h>>32) * 0x9e3779b97f4a7c15 }
