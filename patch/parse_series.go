package patch

import "strings"

// A series numbers the commits of a patch, from 0.
type series struct {
	commit  int
	used    bool
	foreign bool // its last diff is not git's
	// written holds the git diffs of this commit by the path that they write.
	written map[string]writtenFile
}

type writtenFile struct {
	*File
	// replaces says that the diff gives a path all new content, while a rename
	// in the same commit may carry off the old.
	replaces bool
}

// next starts a commit, unless the current one is still empty.
func (s *series) next() {
	if s.used {
		s.commit++
	}
	s.forget()
}

func (s *series) forget() { s.used, s.written = false, nil }

// use returns the number of the current commit for one of its files.
func (s *series) use(f *File) int {
	s.used, s.foreign = true, f.Format != Git
	return s.commit
}

// placeGit starts a commit at f if git cannot have written it in one diff with
// the files before it. That finds the seams in diffs that were simply joined.
func (s *series) placeGit(f *File, h *gitHeader) {
	path := h.to
	if path == "" {
		if path = f.NewName; path != f.OldName {
			path = belowPrefix(path)
		}
	}
	earlier, again := s.written[path]
	newType := again && earlier.Op == Delete && f.Op == Create
	if source, ok := s.written[h.from]; s.foreign || again && !newType || ok && follows(f, source) {
		s.next()
	}
	if s.written == nil {
		s.written = make(map[string]writtenFile)
	}
	s.written[path] = writtenFile{f, h.rewrite || newType}
}

// follows reports whether the rename or copy f reads what source wrote.
func follows(f *File, source writtenFile) bool {
	if f.OldHash != "" && source.NewHash != "" && source.OldHash != source.NewHash {
		return strings.HasPrefix(f.OldHash, source.NewHash) || strings.HasPrefix(source.NewHash, f.OldHash)
	}
	return !source.replaces && (source.Op == Create || source.Op == Modify && f.Op == Rename)
}
