package gnu

import (
	"github.com/mkpatch/mkpatch/internal/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// findMove is findFiles for a rename or a copy.
func (j *job) findMove() (ok bool, err error) {
	verb, done := "copy", "copied"
	if j.diff.Op == patch.Rename {
		verb, done = "rename", "renamed"
	}
	both, err := j.candidates(j.diff, j.diff.OldName, j.diff.NewName)
	if err != nil {
		return false, err
	}
	if len(both) == 1 && j.stripped(j.diff.OldName) == j.stripped(j.diff.NewName) && both[0].exists() {
		j.source, j.dest = both[0], both[0] // -p has stripped the difference
		return true, nil
	}
	if len(both) == 2 && both[0].path != "" {
		from, to := both[0], both[1]
		if !j.diff.Undo {
			if from.entry, err = j.tree.getBefore(from.path); err != nil {
				return false, err
			}
		}
		switch {
		case from.exists():
			j.source, j.dest, j.note = from, to, " ("+done+" from "+literal.quote(from.name)+")"
			if j.diff.Undo {
				j.dest, j.original, j.note = from, to, ""
			}
			return true, nil
		case to.exists() && j.diff.Op == patch.Rename:
			j.source, j.dest, j.note = to, to, " (already renamed from "+literal.quote(from.name)+")"
			return true, nil
		}
	}
	j.say(quiet, "Cannot %s file without two valid file names", verb)
	j.diff = &patch.File{}
	return false, nil
}

// vacate removes the source of a rename, unless this commit has put another
// file there.
func (j *job) vacate() error {
	if _, replaced := j.tree.before[j.source.path]; replaced || j.source.path == j.dest.path {
		return nil
	}
	return j.replace(j.source, overlay.Entry{})
}
