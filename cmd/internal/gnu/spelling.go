package gnu

import (
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// chooseSpellings tells the tree which name means a file, where the file system takes
// two names of the patch for one. Where its listing leaves doubt, a file goes by the
// name that the patch needs to find. Only the new name of a rename may win instead,
// since a rename that is done already does no harm.
func (s *session) chooseSpellings(files []*patch.File) {
	var ends overlay.Ends
	for _, f := range files {
		switch leaves, takes := s.ends(f); {
		case f.Op == patch.Rename:
			ends.Add(leaves, takes)
		case leaves != "":
			ends.Add(leaves, "")
		case takes != "":
			ends.AddNew(takes)
		}
	}
	s.tree.Tree = s.tree.Readings(ends)[0]
}
