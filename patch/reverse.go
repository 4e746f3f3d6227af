package patch

import (
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
)

// Reverse returns the patch that undoes p: the reverse of each file, last one
// first, with the commits numbered upwards from 0 again. The two patches share
// their content. The result has no Commits, since their messages do not describe it.
func (p *Patch) Reverse() *Patch {
	r := &Patch{Warnings: slices.Clone(p.Warnings), Name: p.Name, Strip: p.Strip}
	commit := 0
	edited := map[string]bool{}
	for i, f := range slices.Backward(p.Files) {
		// A rename reads the tree as it was before its commit. If its result
		// was edited later on, that edit has to be undone in an earlier commit.
		moves := f.Op == Rename || f.Op == Copy
		if i+1 < len(p.Files) && (f.Commit != p.Files[i+1].Commit || moves && edited[f.NewName]) {
			commit++
			edited = map[string]bool{}
		}
		if f.Op == Modify {
			edited[f.NewName] = true
		}
		back := f.Reverse()
		back.Commit = commit
		r.Files = append(r.Files, back)
	}
	return r
}

// Reverse returns the change that undoes f. The two share their content.
//
// The reverse of a Copy is a Copy with Undo set. The reverse of a binary change
// without a Backward payload has no Forward payload, and cannot be applied.
func (f *File) Reverse() *File {
	r := *f
	r.OldName, r.NewName = f.NewName, f.OldName
	r.OldVersion, r.NewVersion = f.NewVersion, f.OldVersion
	r.OldMode, r.NewMode = f.NewMode, f.OldMode
	r.OldTrueMode, r.NewTrueMode = f.NewTrueMode, f.OldTrueMode
	r.OldHash, r.NewHash = f.NewHash, f.OldHash
	switch f.Op {
	case Create:
		r.Op = Delete
	case Delete:
		r.Op = Create
	case Copy:
		r.Undo = !f.Undo
	case Modify, Rename:
	}
	if f.Hunks != nil {
		r.Hunks = make([]hunk.Hunk, len(f.Hunks))
		for i, h := range f.Hunks {
			r.Hunks[i] = h.Reverse()
		}
	}
	if f.Binary != nil {
		r.Binary = &Binary{Forward: f.Binary.Backward, Backward: f.Binary.Forward}
	}
	return &r
}
