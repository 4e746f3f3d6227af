package patch

import (
	"slices"

	"github.com/mkpatch/mkpatch/internal/binary/delta"
	"github.com/mkpatch/mkpatch/internal/engine/gaps"
	"github.com/mkpatch/mkpatch/internal/sys/memory"
	"github.com/mkpatch/mkpatch/internal/sys/paged"
)

// binary returns the change between two large files, or nil if there is none.
func (p largePair) binary() (*Binary, error) {
	found := slices.Collect(gaps.All(p.old, p.new))
	if len(found) == 0 {
		return nil, nil
	}
	found = withinReach(found, p.end(), delta.Reach)
	old, new := layOut(found, p.end(), oldOffset), layOut(found, p.end(), newOffset)
	if err := memory.Check(excerptSize(old) + excerptSize(new) + deltaRoom(excerptSize(old), excerptSize(new))); err != nil {
		return nil, err
	}
	if err := load(&old, p.old); err != nil {
		return nil, err
	}
	if err := load(&new, p.new); err != nil {
		return nil, err
	}
	if int64(len(old.Data)) == old.Size {
		return makeBinary(old.Data, new.Data)
	}
	return &Binary{
		Forward:  &Payload{Delta: true, Data: delta.MakeFromParts(old, new)},
		Backward: &Payload{Delta: true, Data: delta.MakeFromParts(new, old)},
	}, nil
}

func oldOffset(p gaps.Point) int64 { return p.Old }
func newOffset(p gaps.Point) int64 { return p.New }

// withinReach makes one last gap of all that lies beyond reach in either file.
func withinReach(found []gaps.Gap, end gaps.Point, reach int64) []gaps.Gap {
	var from gaps.Point // the start of an equal stretch
	for i := 0; i <= len(found); i++ {
		gap := gaps.Gap{From: end, To: end}
		if i < len(found) {
			gap = found[i]
		}
		if room := max(reach-max(from.Old, from.New), 0); gap.From.Old-from.Old > room {
			return append(found[:i:i], gaps.Gap{From: from.Plus(room), To: end})
		}
		from = gap.To
	}
	return found
}

// layOut returns one file's side of the gaps, without its data.
func layOut(found []gaps.Gap, end gaps.Point, side func(gaps.Point) int64) delta.Excerpt {
	e, size := delta.Excerpt{Size: side(end)}, int64(0)
	for _, gap := range found {
		start := size
		size += side(gap.To) - side(gap.From)
		e.Parts = append(e.Parts, delta.Part{At: side(gap.From), Start: start, End: size})
	}
	return e
}

func excerptSize(e delta.Excerpt) int64 { return e.Parts[len(e.Parts)-1].End }

func load(e *delta.Excerpt, r *paged.Reader) (err error) {
	if e.Data, err = memory.Resize(nil, excerptSize(*e)); err != nil {
		return err
	}
	for _, part := range e.Parts {
		if _, err := r.ReadAt(e.Data[part.Start:part.End], part.At); err != nil {
			return err
		}
	}
	return nil
}
