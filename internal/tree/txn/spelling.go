package txn

import (
	"context"
	"slices"

	"github.com/mkpatch/mkpatch/internal/names/spelling"
)

// This file has what a commit needs to know of file systems that take "Src" and "src"
// for one name. A path that is created is meant as it is spelled, so "remove Src/f,
// create src/f" removes the one directory and makes the other.

// listedAs returns the spelling under which the changes remove what has been found
// at path, or remove files from it. That is path itself unless the directory lists
// another spelling in its stead.
func (l *layout) listedAs(path string) (string, error) {
	if l.leaving == nil {
		l.leaving, l.listed = map[string][]string{}, map[string][]string{}
		for _, s := range l.steps {
			for at := s.path; s.op == opRemove && at != ""; at = parent(at) {
				key := spelling.Key(at)
				if slices.Contains(l.leaving[key], at) {
					break
				}
				l.leaving[key] = append(l.leaving[key], at)
			}
		}
	}
	dir, name := split(path)
	for _, twin := range l.leaving[spelling.Key(path)] {
		if twin == path || parent(twin) != dir {
			continue
		}
		names, err := l.list(dir)
		if _, listed := slices.BinarySearch(names, name); err != nil || !listed {
			return twin, failed("./"+dir, "read the directory", err)
		}
	}
	return path, nil
}

// list returns the sorted names in a directory.
func (l *layout) list(dir string) ([]string, error) {
	if l.listed[dir] == nil {
		d, err := l.at.open(dir)
		if err == nil {
			l.listed[dir], err = d.names()
		}
		if err != nil {
			return nil, err
		}
		slices.Sort(l.listed[dir])
	}
	return l.listed[dir], nil
}

// createAll moves the new files in. Two whose names may be one go in turn: where a
// move has to look before it renames, both could find the name free at once.
func (r *run) createAll(ctx context.Context) error {
	steps := r.only(opCreate)
	paths := make([]string, len(steps))
	for i, s := range steps {
		paths[i] = s.path
	}
	twins := spelling.Twins(paths)
	inTurn := slices.DeleteFunc(slices.Clone(steps), func(s *step) bool { return !twins[s.path] })
	if err := r.inOrder(ctx, inTurn, (*worker).moveIn); err != nil {
		return err
	}
	return r.inParallel(ctx, slices.DeleteFunc(steps, func(s *step) bool { return twins[s.path] }), (*worker).moveIn)
}

// successors returns what the run creates, by the spelling.Key of its path. That may
// be what is found at the path of a file that the run has removed.
func (r *run) successors() map[string][]content {
	made := map[string][]content{}
	for _, s := range r.only(opCreate) {
		key := spelling.Key(s.path)
		made[key] = append(made[key], s.new)
	}
	return made
}
