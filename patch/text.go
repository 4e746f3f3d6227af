package patch

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// DiffText returns the unified diff of two texts, with three lines of context,
// or "" if they are equal. It suits the message of a failing test.
//
// The result is always two lines of names and then hunks, whatever bytes the
// texts hold. For a patch that is to be kept, use [Diff]: it takes options, and
// adds what is needed to tell later on whether the patch has been applied.
//
// Texts that are too large for [hunk.Diff] get one hunk, which replaces all from
// the first difference to the last.
func DiffText(oldName, newName, old, new string) string {
	if old == new {
		return ""
	}
	hunks, err := hunk.Diff(context.Background(), readOnly(old), readOnly(new), nil)
	if err != nil {
		hunks = []hunk.Hunk{oneHunk(readOnly(old), readOnly(new))}
	}
	f := File{OldName: oldName, NewName: newName, Hunks: hunks}
	return f.String()
}

// oneHunk returns the change from old to new without a search for lines that they share
// between their first difference and their last.
func oneHunk(old, new []byte) hunk.Hunk {
	const context = 3
	head := lines.SharedHead(old, new)
	tail := lines.SharedTail(old[head:], new[head:])
	top, end := lines.Back(old, head, context), len(old)-tail
	start := lines.Count(old[:top])
	runs := []hunk.Run{
		{Op: hunk.Equal, Text: old[top:head]},
		{Op: hunk.Delete, Text: old[head:end]},
		{Op: hunk.Insert, Text: new[head : len(new)-tail]},
		{Op: hunk.Equal, Text: old[end:lines.Skip(old, end, context)]},
	}
	return hunk.Hunk{OldStart: start, NewStart: start, Runs: slices.DeleteFunc(runs, func(r hunk.Run) bool { return len(r.Text) == 0 })}
}

// readOnly returns the bytes of s without a copy. Nothing may write to them.
func readOnly(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// String returns what [Patch.WriteTo] writes. If that fails, it returns the
// error's message alone, so that part of a patch is never taken for the whole.
func (p *Patch) String() string {
	var text strings.Builder
	if _, err := p.WriteTo(&text); err != nil {
		return err.Error()
	}
	return text.String()
}

// String is [Patch.String] for one file.
func (f *File) String() string { return (&Patch{Files: []*File{f}}).String() }

// String returns six octal digits, such as "100644", as git writes a mode. In
// JSON a Mode is a number.
func (m Mode) String() string { return fmt.Sprintf("%06o", uint32(m)) }
