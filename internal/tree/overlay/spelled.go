package overlay

import (
	"fmt"
	"io/fs"
	"path"
	"slices"

	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/internal/names/spelling"
)

// Spelled returns the planned tree under the names that the file system will list
// after a commit. Nothing is found in it under another spelling. It is only for reading.
// It fails if the file system would take two of the planned names for one.
//
// A stored file keeps its spelling, and so does a directory, unless the patch moves
// all that is in it from one spelling to another.
func (t *Tree) Spelled() (*Tree, error) {
	p, err := t.spell()
	if err != nil {
		return nil, err
	}
	return p.result, nil
}

// AsListed is Over for a tree in which a file is found only as it is listed.
func AsListed(fsys fs.FS) *Tree {
	t := Over(fsys)
	t.literal = true
	return t
}

// Warnings names the directories that cannot get the spelling that the patch gives them.
func (t *Tree) Warnings() []string {
	p, _ := t.spell() // Changes reports the error.
	return p.warnings
}

// A speller finds the name that each planned file will have on the disk.
type speller struct {
	*Tree
	result *Tree
	// left holds, for each stored directory, the spellings of its last component under
	// which files have left it.
	left map[string][]string
	// dirs holds the name that a planned directory will have, and fates that of a
	// stored one.
	dirs, fates map[string]string
	made        map[string]string // the new names, by spelling.Key
	warnings    []string
}

func (t *Tree) spell() (*speller, error) {
	result := *t
	result.literal = true
	p := &speller{Tree: t, result: &result}
	var fresh []string
	loose := false
	for name, e := range t.planned {
		s, err := t.lookup(name)
		if err != nil {
			return p, err
		}
		if loose = loose || s.loose || s.path != name; e.Exists() && s.info == nil {
			fresh = append(fresh, name)
		}
	}
	if t.literal || !loose && len(spelling.Twins(withParents(fresh))) == 0 {
		return p, nil
	}
	result.planned, result.below, result.remade = entries{}, map[string]int{}, map[string]bool{}
	p.left, p.dirs, p.fates, p.made = map[string][]string{}, map[string]string{".": "."}, map[string]string{}, map[string]string{}
	for _, name := range p.placeStored() {
		if err := p.placeNew(name); err != nil {
			return p, err
		}
	}
	return p, nil
}

func withParents(names []string) []string {
	seen := map[string]bool{}
	for _, name := range names {
		for dir := range Parents(name) {
			if seen[dir] {
				break
			}
			seen[dir], names = true, append(names, dir)
		}
	}
	return names
}

// placeStored enters what becomes of the stored files, and returns the new names.
func (p *speller) placeStored() (fresh []string) {
	for _, name := range p.Touched() {
		s, _ := p.owned(name) // It has been looked up.
		e := p.planned.at(name)
		if !s.entry().Exists() {
			if e.Exists() {
				fresh = append(fresh, name)
			}
			continue
		}
		p.stored[s.path] = s // It knows the content that the plan has read.
		p.result.Set(s.path, e)
		for dir := range Parents(name) {
			if at, base := p.stored[dir].path, path.Base(dir); !e.Exists() && !slices.Contains(p.left[at], base) {
				p.left[at] = append(p.left[at], base)
			}
		}
	}
	return fresh
}

func (p *speller) placeNew(name string) error {
	at, err := p.claim(name)
	if err == nil && (p.result.planned.at(at).Exists() || p.result.below[at] > 0) {
		err = clash(name, at)
	}
	if err == nil {
		p.result.Set(at, p.planned.at(name))
	}
	return err
}

// claim returns the name on the disk for a new file or directory. That is the name of
// an earlier new one if the file system takes them for the same.
func (p *speller) claim(name string) (string, error) {
	dir, err := p.placeDir(path.Dir(name))
	if err != nil {
		return "", err
	}
	if s := p.stored[name]; s.info != nil && !s.isDir() {
		if e, touched := p.result.planned.find(s.path); !touched || e.Exists() {
			return "", clash(name, s.path)
		}
	}
	at := path.Join(dir, path.Base(name))
	other, seen := p.made[spelling.Key(at)]
	if !seen {
		p.made[spelling.Key(at)] = at
	} else if other != at && path.Dir(other) == dir && p.listingFor(name).takesForOne(path.Base(other), path.Base(at)) {
		return other, nil
	}
	return at, nil
}

// listingFor returns that of the nearest stored directory above a name.
func (p *speller) listingFor(name string) *listing {
	for dir := range Parents(name) {
		if s := p.stored[dir]; s.isDir() {
			return p.habits.dir(p.fsys, s.path)
		}
	}
	return p.habits.dir(p.fsys, ".")
}

// placeDir returns the name on the disk for a directory that holds planned files.
func (p *speller) placeDir(dir string) (at string, err error) {
	if at, known := p.dirs[dir]; known {
		return at, nil
	}
	if s := p.stored[dir]; s.isDir() {
		at, err = p.placeStoredDir(dir, s.path)
	} else if at, err = p.claim(dir); err == nil && p.result.planned.at(at).Exists() {
		err = clash(dir, at)
	}
	p.dirs[dir] = at
	return at, err
}

func (p *speller) placeStoredDir(dir, listed string) (string, error) {
	parent, err := p.placeDir(path.Dir(dir))
	if err != nil {
		return "", err
	}
	base := path.Base(dir)
	wanted := path.Join(parent, base)
	moves := slices.ContainsFunc(p.left[listed], func(old string) bool { return old != base })
	if _, known := p.fates[listed]; !known {
		p.fates[listed] = listed
		if parent != path.Dir(listed) || wanted != listed && moves && p.isVacated(listed) {
			p.fates[listed], p.result.remade[wanted] = wanted, true
		}
	}
	if at := p.fates[listed]; moves && at != wanted {
		p.warnings = append(p.warnings, fmt.Sprintf("%s: holds other files too, so it is not renamed to %s, which this file system takes for the same name",
			printable.String(at), printable.String(wanted)))
	}
	return p.fates[listed], nil
}

// isVacated reports whether the plan leaves nothing of a stored directory, not even
// a subdirectory that was empty before.
func (p *speller) isVacated(dir string) bool {
	entries, err := fs.ReadDir(p.fsys, dir)
	return err == nil && len(entries) > 0 && !slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		name := dir + "/" + entry.Name()
		if entry.IsDir() {
			return !p.isVacated(name)
		}
		e, touched := p.result.planned.find(name)
		return !touched || e.Exists()
	})
}

func clash(a, b string) error {
	return fmt.Errorf("%s: cannot be there beside %s, since this file system takes the two for one name", printable.String(a), printable.String(b))
}
