package overlay

import (
	"maps"
	"path"
	"slices"

	"github.com/mkpatch/mkpatch/internal/names/spelling"
)

// Many file systems take "Readme" and "README" for one name. The author of a patch
// who uses both means two files, so the planned tree keeps all names apart, as the
// author's tree did. A stored file is seen under only one of the names that lead to
// it, its owner, and under the others there is nothing:
//
//	stored    the patch                 planned
//	Readme    deletes Readme (owner)    Readme is gone
//	          creates README            README is new
//
// So the order of the two does not matter. The owner is the first name that is asked
// for, unless Readings has chosen. In the end, Spelled fits the plan to the file
// system's spellings, and fails if two names that are left would be one there.

// owned is lookup, but finds nothing where another name owns the file.
func (t *Tree) owned(name string) (*stored, error) {
	s, err := t.lookup(name)
	if err != nil || !s.loose || s.info == nil || s.isDir() {
		return s, err
	}
	owner, taken := t.owners[s.path]
	switch {
	case t.literal:
		owner = s.path
	case !taken:
		owner, t.owners[s.path] = name, name
	}
	if owner != name {
		return &stored{}, nil
	}
	return s, nil
}

// Ends gathers the names that the diffs of a patch need to find, and those that they
// make. The zero Ends is empty.
type Ends struct {
	before, after []string
	made          map[string]bool
}

// Add notes the next diff. Either name may be empty.
func (e *Ends) Add(needs, makes string) {
	if needs != "" && !e.made[needs] {
		e.before = append(e.before, needs)
	}
	if makes != "" {
		e.after = append(e.after, makes)
		e.AddNew(makes)
	}
}

// AddNew notes a diff that makes a name, and is never taken to have been applied.
func (e *Ends) AddNew(name string) {
	if e.made == nil {
		e.made = map[string]bool{}
	}
	e.made[name] = true
}

// Readings returns the ways to read a patch on t, the likeliest first.
//
// There is only one, unless two of the names lead to one file. Then the way in which
// that is listed shows whether the patch is yet to be applied. Where it does not, as
// some file systems list all in lower case, only the content can tell.
func (t *Tree) Readings(ends Ends) []*Tree {
	before, after := ends.before, ends.after
	twins := spelling.Twins(withParents(slices.AppendSeq(slices.Clone(before), maps.Keys(ends.made))))
	// choose gives each file to the first of the names that lead to it.
	// A file that has been changed keeps its owner.
	choose := func(names ...[]string) map[string]string {
		owners := maps.Clone(t.owners)
		maps.DeleteFunc(owners, func(_, name string) bool {
			_, changed := t.planned.find(name)
			return !changed
		})
		for _, name := range slices.Concat(names...) {
			if s := t.twin(name, twins); s != nil && owners[s.path] == "" {
				owners[s.path] = name
			}
		}
		return owners
	}
	choices := []map[string]string{choose()}
	if len(twins) > 0 {
		listed := slices.DeleteFunc(slices.Concat(before, after), func(name string) bool {
			s := t.twin(name, twins)
			return s == nil || s.path != name
		})
		proven, latest := t.proven(twins), slices.Clone(after)
		slices.Reverse(latest)
		choices = []map[string]string{choose(proven, listed, before, after), choose(proven, before, after), choose(proven, latest, before)}
	}
	var readings []*Tree
	for _, owners := range choices {
		if !slices.ContainsFunc(readings, func(r *Tree) bool { return maps.Equal(r.owners, owners) }) {
			r := t.Clone()
			r.owners = owners
			readings = append(readings, r)
		}
	}
	return readings
}

// twin returns the stored file that one of twins leads to, or nil.
func (t *Tree) twin(name string, twins map[string]bool) *stored {
	if !twins[name] || flaw(name) != "" {
		return nil
	}
	if s, err := t.lookup(name); err == nil && s.loose && s.entry().Exists() {
		return s
	}
	return nil // An error is met again.
}

// proven returns those of twins that are sure to be the name of their file: it is
// listed so, in a directory that keeps capitals, and no other twin ends alike. A
// directory on the way proves nothing, since it may have had to keep its spelling.
func (t *Tree) proven(twins map[string]bool) []string {
	alike := map[[2]string]int{} // by stored path and last component
	for name := range twins {
		if s := t.twin(name, twins); s != nil {
			alike[[2]string{s.path, path.Base(name)}]++
		}
	}
	return slices.DeleteFunc(slices.Collect(maps.Keys(twins)), func(name string) bool {
		return alike[[2]string{name, path.Base(name)}] != 1 || t.stored[name] == nil || t.stored[name].path != name ||
			!t.habits.dir(t.fsys, path.Dir(name)).hasCapitals()
	})
}
