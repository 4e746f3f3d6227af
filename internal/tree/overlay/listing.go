package overlay

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/mkpatch/mkpatch/internal/names/spelling"
	"github.com/mkpatch/mkpatch/internal/sys/volume"
)

// habits is what has been found out about the file system: how it spells names, and
// whether it stores modes. It is safe for concurrent use.
type habits struct {
	volumes volume.Table
	mu      sync.Mutex
	dirs    map[string]*listing
}

func (h *habits) dir(fsys fs.FS, name string) *listing {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.dirs[name] == nil {
		h.dirs[name] = &listing{fsys: fsys, dir: name}
	}
	return h.dirs[name]
}

// A listing knows how one directory spells its names. It asks the directory, since
// ext4 and NTFS let each have rules of its own. It goes by the names that are listed,
// since some FUSE file systems give each spelling of a file its own inode number.
//
// As a rule that costs one look-up: "Makefile" is there and "makefile" is not, so
// case counts. Only if another spelling is found too is the directory read.
type listing struct {
	fsys fs.FS
	dir  string

	mu        sync.Mutex
	heedsCase bool
	names     map[string][]string // by spelling.Key; nil until the directory is read
	capitals  bool                // some of the names have one

	caseAsked   sync.Once
	caseIgnored bool
}

// respell gives s, which has been found in a directory, the spelling that it has there.
func (s *stored) respell(in *listing) {
	name := path.Base(s.path)
	listed, loose := in.spelling(name, s.info)
	if s.loose = s.loose || loose; listed == name {
		return
	}
	if info := in.lstat(listed); info != nil {
		s.path, s.info = path.Join(in.dir, listed), info
	}
}

// spelling returns how the directory lists an entry that was found under name.
// loose is false if no other name leads to it.
func (l *listing) spelling(name string, info fs.FileInfo) (listed string, loose bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.names == nil && !l.answersToOther(name) {
		return name, false
	}
	alike := l.read()[spelling.Key(name)]
	if slices.Contains(alike, name) {
		return name, true
	}
	if len(alike) == 0 {
		// It may be a short name, such as Windows makes.
		for _, names := range l.names {
			alike = append(alike, names...)
		}
		slices.Sort(alike)
	} else if len(alike) == 1 {
		return alike[0], true
	}
	for _, same := range []func(string) bool{
		func(other string) bool { return strings.EqualFold(other, name) },
		func(other string) bool { return spelling.SameButForm(other, name) },
		func(other string) bool { return os.SameFile(l.lstat(other), info) },
	} {
		if i := slices.IndexFunc(alike, same); i >= 0 {
			return alike[i], true
		}
	}
	return name, true
}

// answersToOther reports whether something is found under another spelling of name.
func (l *listing) answersToOther(name string) bool {
	if !l.heedsCase {
		if other := spelling.OtherCase(name); other != name && l.lstat(other) != nil {
			return true
		} else if other != name {
			l.heedsCase = spelling.IsASCII(name)
		}
	}
	other := spelling.OtherForm(name)
	return other != name && l.lstat(other) != nil
}

func (l *listing) lstat(name string) fs.FileInfo {
	info, err := fs.Lstat(l.fsys, path.Join(l.dir, name))
	if err != nil {
		return nil
	}
	return info
}

// read returns the names. A directory that cannot be read cannot be committed to either.
func (l *listing) read() map[string][]string {
	if l.names == nil {
		l.names = map[string][]string{}
		entries, _ := fs.ReadDir(l.fsys, l.dir)
		for _, e := range entries {
			key := spelling.Key(e.Name())
			l.names[key] = append(l.names[key], e.Name())
			l.capitals = l.capitals || e.Name() != strings.ToLower(e.Name())
		}
	}
	return l.names
}

// hasCapitals reports whether the directory is seen to keep the case of names.
func (l *listing) hasCapitals() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.read()
	return l.capitals
}

// ignores reports whether the directory ignores the change that respell makes to a
// name. It tries that on an entry, and says no if it has none to try it on.
func (l *listing) ignores(respell func(string) string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	sample := ""
	for _, names := range l.read() {
		if name := names[0]; respell(name) != name && (sample == "" || name < sample) {
			sample = name
		}
	}
	other := respell(sample)
	return sample != "" && !slices.Contains(l.names[spelling.Key(other)], other) && l.lstat(other) != nil
}

// ignoresCase is ignores for case, which is asked once.
func (l *listing) ignoresCase() bool {
	l.caseAsked.Do(func() { l.caseIgnored = l.ignores(spelling.OtherCase) })
	return l.caseIgnored
}

// takesForOne reports whether two new names with one spelling.Key are sure to be one here.
func (l *listing) takesForOne(a, b string) bool {
	return l.fsys != nil && (spelling.SameButForm(a, b) || l.ignoresCase()) &&
		(strings.EqualFold(a, b) || l.ignores(spelling.OtherForm))
}
