package main

import (
	"fmt"

	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/patch"
)

// A cost is about the memory that a format takes for each byte and each line that it
// shows. The plain patch takes none, since it is written as it is.
type cost struct{ perByte, perLine int64 }

var (
	colourCost = cost{5, 180}
	inlineCost = cost{5, 4}
	jsonCost   = cost{8, 4}
	htmlCost   = cost{12, 260}
)

// check fails if the process may not have the memory to show f.
func (c cost) check(f *patch.File) error {
	need := int64(0)
	for _, h := range f.Hunks {
		for _, r := range h.Runs {
			need += c.perByte*int64(len(r.Text)) + c.perLine*int64(r.Len())
		}
	}
	// Of the formats, only the patch shows binary content.
	if f.Binary != nil && c == colourCost {
		for _, p := range []*patch.Payload{f.Binary.Forward, f.Binary.Backward} {
			if p != nil {
				need += c.perByte * int64(len(p.Data))
			}
		}
	}
	if err := memory.Check(need); err != nil {
		return fmt.Errorf("showing %s: %w", render.Title(f), err)
	}
	return nil
}

// checkSequences fails if the process may not have the memory to split both operands
// by a unit, and to compare the pieces.
func (j *job) checkSequences(by render.Unit) error {
	const perByte, perPiece, shortWord = 3, 64, 3
	size := int64(len(j.old.Data)) + int64(len(j.new.Data))
	pieces := size
	switch by {
	case render.Line:
		pieces = int64(lines.Count(j.old.Data) + lines.Count(j.new.Data))
	case render.Word:
		pieces /= shortWord
	case render.Char:
	}
	if err := memory.Check(perByte*size + perPiece*pieces); err != nil {
		return fmt.Errorf("comparing %s with %s: %w", j.old.Name, j.new.Name, err)
	}
	return nil
}
