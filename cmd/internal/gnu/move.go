package gnu

import (
	"path"
	"strings"

	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// findMove is findFiles for a rename or a copy.
func (j *job) findMove() (ok bool, err error) {
	both, err := j.candidates(j.diff, j.diff.OldName, j.diff.NewName)
	switch {
	case err != nil:
		return false, err
	case len(both) == 1 && j.stripped(j.diff.OldName) == j.stripped(j.diff.NewName) && both[0].exists():
		j.source, j.dest = both[0], both[0] // -p has stripped the difference
		return true, nil
	case len(both) < 2 || both[0].path == "":
		return j.refuseMove("without two valid file names"), nil
	}
	from, to := both[0], both[1]
	if j.diff.Undo && from.exists() {
		j.source, j.dest, j.original = from, from, to
		return true, nil
	}
	if from.entry, err = j.tree.getBefore(from.path); err != nil {
		return false, err
	}
	j.note = "from " + literal.quote(from.name)
	switch renames := j.diff.Op == patch.Rename; {
	case !from.exists() && (!renames || !to.exists()):
		return j.refuseMove("without two valid file names"), nil
	case !from.exists():
		from, j.note = to, "already renamed "+j.note
	case !renames:
		j.note = "copied " + j.note
	case j.mayBeDone(from, to):
		return j.refuseMove(j.quoting.quote(from.name) + ": " + j.quoting.quote(to.name) + " exists too"), nil
	default:
		j.note = "renamed " + j.note
		if rest, ok := strings.CutPrefix(to.name, from.name+"/"); ok {
			// The file makes room for its own directory.
			j.source, j.dest = from, &target{name: to.name, path: path.Join(from.path, rest)}
			return true, nil
		}
	}
	j.source, j.dest = from, to
	return j.checkRoom()
}

// mayBeDone reports whether both names of a rename exist and GNU patch would
// prefer the new one. It then takes the rename for done. That may be wrong, and
// renaming may lose a file, so we do neither.
func (j *job) mayBeDone(from, to *target) bool {
	order := better(to, from)
	return to.entry.Exists() && j.leavers[to.name] == nil && (order < 0 || order == 0 && j.reverse)
}

func (j *job) refuseMove(why string) (ok bool) {
	verb := "copy"
	if j.diff.Op == patch.Rename {
		verb = "rename"
	}
	j.say(quiet, "Cannot %s file %s", verb, why)
	j.diff = &patch.File{} // Its hunks are not counted.
	return false
}

// vacate removes the source of a rename, unless this commit has put another
// file there.
func (j *job) vacate() error {
	if _, replaced := j.tree.before[j.source.path]; replaced || j.source.path == j.dest.path {
		return nil
	}
	return j.replace(j.source, overlay.Entry{})
}
