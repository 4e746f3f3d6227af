package gnu

import (
	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// commits cuts files into the groups whose renames and copies read the same
// tree: the diffs of one git commit, and every other diff alone.
func commits(files []*patch.File) (groups [][]*patch.File) {
	for len(files) > 0 {
		n := 1
		for n < len(files) && files[0].Format == patch.Git && files[n].Format == patch.Git && files[n].Commit == files[0].Commit {
			n++
		}
		groups, files = append(groups, files[:n]), files[n:]
	}
	return groups
}

// ends returns the name that f takes a file away from and the one that it gives
// a file, in the direction asked for. Either may be empty.
func (c *config) ends(f *patch.File) (leaves, takes string) {
	if strip.Leaves(f) {
		leaves = c.stripped(f.OldName)
	}
	if strip.Takes(f) {
		takes = c.stripped(f.NewName)
	}
	if c.reverse {
		return takes, leaves
	}
	return leaves, takes
}

// leaving returns the diffs of a commit by the name that they take a file from.
func (c *config) leaving(commit []*patch.File) map[string]*patch.File {
	names := map[string]*patch.File{}
	for _, f := range commit {
		if name, _ := c.ends(f); name != "" {
			names[name] = f
		}
	}
	return names
}

// ordered moves a diff up if it makes room for an earlier one of its commit. git
// sorts by name, also where a file changes type or becomes a directory.
func (c *config) ordered(commit []*patch.File) (order []*patch.File) {
	leavers, below := c.leaving(commit), map[string][]*patch.File{}
	for _, f := range commit {
		name, _ := c.ends(f)
		for dir := range overlay.Parents(name) {
			below[dir] = append(below[dir], f)
		}
	}
	seen := map[*patch.File]bool{nil: true}
	var visit func(f *patch.File)
	visit = func(f *patch.File) {
		if seen[f] {
			return
		}
		seen[f] = true
		_, name := c.ends(f)
		for _, inside := range below[name] {
			visit(inside)
		}
		for dir := range overlay.Parents(name) {
			visit(leavers[dir])
		}
		if f.Op == patch.Delete { // under -R, the second half of a change of type
			visit(leavers[name])
		}
		order = append(order, f)
	}
	for _, f := range commit {
		visit(f)
	}
	return order
}
