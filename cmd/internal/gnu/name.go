package gnu

import (
	"cmp"
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/reserved"
	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/internal/tree/overlay"
	"github.com/mkpatch/mkpatch/patch"
)

// A target is a file that a diff may be meant for.
type target struct {
	name  string // as messages show it
	path  string // in the tree; empty if the name leads out of it
	entry overlay.Entry
	// special says that a directory, a device or the like stands there.
	special bool
}

func (t *target) exists() bool { return t.entry.Exists() || t.special }

// stripped returns a name from the patch as -p leaves it, or "" if nothing is left.
func (c *config) stripped(name string) string {
	if c.strip == baseName {
		return name[strings.LastIndexByte(name, '/')+1:]
	}
	return strip.Name(name, c.strip)
}

// lookUp finds what stands at a name below the root.
func (s *session) lookUp(shown, name string) (*target, error) {
	t := &target{name: shown}
	path, err := s.tree.Resolve(name, false)
	if errors.Is(err, overlay.ErrUnsafe) {
		return t, nil
	}
	if err != nil {
		return nil, s.cannot("open file", shown, err)
	}
	t.path = path
	if t.entry, err = s.tree.Get(path); err != nil {
		return nil, s.cannot("open file", shown, err)
	}
	if info := s.tree.stat(path); !t.entry.Exists() && info != nil {
		// That may be a file or a directory that earlier diffs have done away with.
		obstacle, err := s.tree.Obstacle(path)
		t.special = obstacle != "" || info.IsDir() && !s.tree.vacated[path]
		return t, err
	}
	return t, nil
}

// candidates looks up names from the patch, and drops those that -p strips
// away and those that no patch may use.
func (s *session) candidates(f *patch.File, names ...string) ([]*target, error) {
	var found []*target
	var seen []string
	for _, name := range names {
		if name = s.stripped(name); name == "" || slices.Contains(seen, name) {
			continue
		}
		seen = append(seen, name)
		if dangerous(name) {
			// Of a file that is only edited, GNU patch speaks of the new name alone.
			if f.Op != patch.Modify || name == s.stripped(f.NewName) && !s.posix {
				s.say(quiet, "Ignoring potentially dangerous file name %s", s.quoting.quote(name))
			}
			continue
		}
		t, err := s.lookUp(name, name)
		if err != nil {
			return nil, err
		}
		found = append(found, t)
	}
	return found, nil
}

func dangerous(name string) bool {
	parts := strings.Split(name, "/")
	return path.IsAbs(name) || slices.Contains(parts, "..") || slices.ContainsFunc(parts, reserved.Name)
}

// choose returns the file that f is meant for, or nil if there is none.
func (s *session) choose(f *patch.File) (*target, error) {
	if s.origFile != "" {
		name, _ := s.tree.relative(s.origFile)
		t, err := s.lookUp(s.origFile, name)
		if err == nil && t.path == "" {
			t.special = isDir(s.origFile)
		}
		return t, err
	}
	all, err := s.candidates(f, f.OldName, f.NewName, s.indexName(f))
	if err != nil {
		return nil, err
	}
	existing := slices.DeleteFunc(slices.Clone(all), isMissing)
	if len(existing) == 0 && f.Op != patch.Create && strings.ContainsAny(f.OldName+f.NewName, " \t") {
		// GNU patch ends a name at a space, so anything may follow it.
		if existing, err = s.candidates(f, firstWord(f.OldName), firstWord(f.NewName)); err != nil {
			return nil, err
		}
		existing = slices.DeleteFunc(existing, func(t *target) bool { return !t.entry.Exists() })
	}
	switch {
	case len(existing) > 0 && s.posix:
		return existing[0], nil
	case len(existing) > 0:
		return slices.MinFunc(existing, better), nil
	case len(all) == 0 || s.posix || oldExtent(f) == filled && newExtent(f) == filled:
		return nil, nil
	}
	return slices.MinFunc(all, func(a, b *target) int {
		return cmp.Or(cmp.Compare(missingDirs(a.name), missingDirs(b.name)), better(a, b))
	}), nil
}

func isMissing(t *target) bool { return !t.exists() }

func firstWord(name string) string {
	if end := strings.IndexAny(name, " \t"); end >= 0 {
		return name[:end]
	}
	return name
}

// indexName returns the name on the Index: line, if that is to be considered.
func (s *session) indexName(f *patch.File) string {
	if s.posix || s.origFile != "" || f.Format == patch.Normal || s.stripped(f.OldName)+s.stripped(f.NewName) == "" {
		return field(f, "Index:")
	}
	return ""
}

// better puts the name first that has the fewest components, then the shortest
// base name, then the fewest bytes.
func better(a, b *target) int {
	return cmp.Or(
		cmp.Compare(strings.Count(path.Clean(a.name), "/"), strings.Count(path.Clean(b.name), "/")),
		cmp.Compare(len(path.Base(a.name)), len(path.Base(b.name))),
		cmp.Compare(len(a.name), len(b.name)))
}

func missingDirs(name string) (n int) {
	for dir := range overlay.Parents(name) {
		if !isDir(dir) {
			n++
		}
	}
	return n
}

// maxBase is the length of the longest base name that file systems take.
const maxBase = 255

// suffixed returns name with suffix, or with the one byte short if the result
// would be too long; that byte replaces the last if it has to.
func suffixed(name, suffix, short string) string {
	switch n := len(path.Base(name)); {
	case n+len(suffix) <= maxBase:
		return name + suffix
	case n < maxBase:
		return name + short
	}
	return name[:len(name)-1] + short
}
