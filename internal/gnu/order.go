package gnu

import (
	"path"
	"slices"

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
	if f.Op == patch.Delete || f.Op == patch.Rename {
		leaves = c.stripped(f.OldName)
	}
	if f.Op == patch.Create || f.Op == patch.Rename || f.Op == patch.Copy {
		takes = c.stripped(f.NewName)
	}
	if c.reverse {
		return takes, leaves
	}
	return leaves, takes
}

// leaving returns the names that the diffs of a commit take files away from,
// each with the place of its diff.
func (c *config) leaving(commit []*patch.File) map[string]int {
	names := map[string]int{}
	for i, f := range commit {
		if name, _ := c.ends(f); name != "" {
			names[name] = i
		}
	}
	return names
}

// ordered puts those diffs of a commit last for which a later one has to make
// room: git sorts by name, also where a file changes type or becomes a directory.
func (c *config) ordered(commit []*patch.File) []*patch.File {
	files, dirs := c.leaving(commit), map[string]int{}
	for name, i := range files {
		for _, dir := range ancestors(name) {
			dirs[dir] = max(dirs[dir], i)
		}
	}
	var now, later []*patch.File
	for i, f := range commit {
		_, name := c.ends(f)
		if dirs[name] > i || files[name] > i && f.Op == patch.Delete ||
			slices.ContainsFunc(ancestors(name), func(dir string) bool { return files[dir] > i }) {
			later = append(later, f)
		} else {
			now = append(now, f)
		}
	}
	return append(now, later...)
}

// ancestors returns the directories that a name lies in, the innermost first.
func ancestors(name string) (dirs []string) {
	for dir := path.Dir(name); dir != path.Dir(dir); dir = path.Dir(dir) {
		dirs = append(dirs, dir)
	}
	return dirs
}
