package hunk

import (
	"bytes"
	"context"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
)

func (o *Options) ignoresSpace() bool {
	return o.IgnoreAllSpace || o.IgnoreSpaceChange || o.StripTrailingCR
}

// appendKey appends the form of line in which o compares it. That is one line.
func (o *Options) appendKey(key, line []byte) []byte {
	key = lines.Spacing{IgnoreAll: o.IgnoreAllSpace, IgnoreChange: o.IgnoreSpaceChange, StripCR: o.StripTrailingCR}.Append(key, line)
	if (o.IgnoreAllSpace || o.IgnoreSpaceChange) && !bytes.HasSuffix(line, []byte("\n")) {
		key = append(key, '\n') // A missing final newline is a difference in white space too.
	}
	return key
}

// keys returns text with each line replaced by its key. If ctx ends, the result
// is cut short.
func (o *Options) keys(ctx context.Context, text []byte) []byte {
	keys := hugepage.Make(len(text) + 1)[:0]
	for line := range bytes.Lines(text) {
		if ctx.Err() != nil {
			break
		}
		keys = o.appendKey(keys, line)
	}
	return keys
}

// equalLines returns a function that compares two lines by their keys.
func (o *Options) equalLines() func(a, b []byte) bool {
	var keyA, keyB []byte
	return func(a, b []byte) bool {
		keyA, keyB = o.appendKey(keyA[:0], a), o.appendKey(keyB[:0], b)
		return bytes.Equal(keyA, keyB)
	}
}

// relocate points blocks that were found in the keys of text at text itself.
func relocate(blocks []block, text []byte) {
	var prev block
	for i := range blocks {
		b := &blocks[i]
		b.start = lines.Skip(text, prev.end, b.kept-prev.kept)
		b.end = lines.Skip(text, b.start, b.lines)
		prev = *b
	}
}
