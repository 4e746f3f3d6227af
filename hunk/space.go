package hunk

import (
	"bytes"
	"context"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/hugepage"
)

func (o *Options) spacing() lines.Spacing {
	return lines.Spacing{IgnoreAll: o.IgnoreAllSpace, IgnoreChange: o.IgnoreSpaceChange, StripCR: o.StripTrailingCR}
}

func (o *Options) ignoresSpace() bool { return o.spacing() != lines.Spacing{} }

// appendKeys appends the form in which o compares each line of text, line for
// line. If ctx ends, the result is cut short.
func (o *Options) appendKeys(ctx context.Context, keys, text []byte) []byte {
	s := o.spacing()
	for line := range bytes.Lines(text) {
		if ctx.Err() != nil {
			break
		}
		keys = s.Append(keys, line)
	}
	if (s.IgnoreAll || s.IgnoreChange) && len(text) > 0 && text[len(text)-1] != '\n' {
		keys = append(keys, '\n') // A missing final newline is a difference in white space too.
	}
	return keys
}

func (o *Options) keys(ctx context.Context, text []byte) []byte {
	return o.appendKeys(ctx, hugepage.Make(len(text) + 1)[:0], text)
}

// equalLines returns a function that compares two lines by their keys.
func (o *Options) equalLines() func(a, b []byte) bool {
	var keyA, keyB []byte
	return func(a, b []byte) bool {
		keyA, keyB = o.appendKeys(context.Background(), keyA[:0], a), o.appendKeys(context.Background(), keyB[:0], b)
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
