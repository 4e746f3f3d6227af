package patch

import (
	"iter"
	"path"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

// readGitNames finds the names, and reads the rest of the header if a hunk or
// "---" and "+++" lines follow.
func (p *parser) readGitNames(h *gitHeader) (old, new nameLine, err error) {
	before, next := p.s, p.s
	if next.Header(); next.Has("- -") {
		next.Realign()
	}
	rest, hasHunk := findHeader(p.s)
	paired := atUnified(&next) || atContext(&next)
	if !hasHunk && paired {
		rest = pairAt(next)
	}
	if (hasHunk || paired) && rest.named() {
		if old, new, err = p.readNames(&rest); err != nil {
			return old, new, err
		}
		if !rest.tidy {
			h.unwrap(headerText(&next), old, new)
		}
		if _, _, agree := h.split(old, new); !agree && h.endsBefore(p.file, rest.tidy) {
			old, new, hasHunk, paired = nameLine{}, nameLine{}, false, false // those lines start another diff
		}
	}
	if h.hasHunk = hasHunk; hasHunk || paired {
		for _, p.s = range rest.fields {
			if err := p.readGitField(h); err != nil {
				return old, new, err
			}
		}
		before = rest.hunk
	}
	p.s = before
	if err := p.checkFields(h); err != nil {
		return old, new, err
	}
	return old, new, p.setGitNames(h, old, new)
}

// unwrap joins line to the "diff --git" line, if a terminal or a mailer has
// broken it off there.
func (h *gitHeader) unwrap(line string, old, new nameLine) {
	for _, names := range []string{h.names, h.names + line, h.names + " " + line} {
		whole := *h
		whole.names = names
		if a, b, agree := whole.split(old, new); agree && (h.from != "" || belowPrefix(a) == belowPrefix(b)) {
			h.names = names
			return
		}
	}
}

// endsBefore reports whether the header is over before "---" and "+++" lines
// that name another file. tidy says that no text stands between.
func (h *gitHeader) endsBefore(f *File, tidy bool) bool {
	return h.standsAlone(f) || !tidy && f.Op != Modify && !h.indexed
}

// setGitNames gives the current file its names, from the "diff --git" line and
// from old and new, which are empty if it has no "---" and "+++" lines.
func (p *parser) setGitNames(h *gitHeader, old, new nameLine) error {
	f := p.file
	if oldName, newName, agree := h.split(old, new); agree {
		p.setNames(old, new)
		f.OldName, f.NewName = oldName, newName
		if old.null && path.Base(oldName) != path.Base(newName) {
			f.OldName = "" // left over from another file's header
		}
		return nil
	}
	// The header was edited by hand, and git and GNU patch go by "---" and "+++".
	gitOld, gitNew, readable := (&gitHeader{names: h.names}).split(nameLine{}, nameLine{})
	named := old != nameLine{} || new != nameLine{}
	switch {
	case h.from != "" && !p.opts.Lenient && named:
		return p.errorAt(&p.lead.first, "the names in the header disagree with each other")
	case !named && (!p.opts.Lenient || !readable && (h.hasHunk || f.Op != Modify)):
		return p.errorAt(&p.lead.first, "the names in the header are cut short or disagree with each other")
	case !named:
		f.OldName, f.NewName = gitOld, gitNew
		return nil
	}
	if readable && old == (nameLine{}) {
		old.name = gitOld
	} else if readable && new == (nameLine{}) {
		new.name = gitNew
	}
	if p.setNames(old, new); !old.null || !readable {
		return nil
	}
	if p.opts.Lenient {
		f.OldName = gitNew // GNU patch chooses between the two
		return nil
	}
	return p.checkCreated(gitNew, new.name)
}

// checkCreated makes sure that a git header means one name for the file that it
// creates. Nothing in the tree can tell which of two is meant.
func (p *parser) checkCreated(gitName, plusName string) error {
	switch {
	case belowPrefix(gitName) == belowPrefix(plusName) || belowPrefix(gitName) == plusName:
	case path.Base(gitName) != path.Base(plusName):
		return p.errorAt(&p.lead.first, `the names in the header disagree: "diff --git" creates %s, and "+++" %s`,
			printable.Quote(gitName), printable.Quote(plusName))
	default:
		p.warnAt(&p.lead.first, `"diff --git" and "+++" name different directories; the file is created as `+printable.Quote(plusName))
	}
	return nil
}

// split finds the two names on the "diff --git" line. They may hold spaces, so
// it takes the reading that agrees with the other lines of the header.
func (h *gitHeader) split(old, new nameLine) (oldName, newName string, ok bool) {
	readings := 0
	for a, b := range namePairs(h.names, " ") {
		if old.name != "" && !sameName(a, old) || new.name != "" && !sameName(b, new) {
			continue
		}
		if h.from != "" {
			if fitsRename(a, b, h.from, h.to) {
				return a, b, true
			}
			continue
		}
		if a == b || belowPrefix(a) == belowPrefix(b) {
			return a, b, true
		}
		oldName, newName = a, b
		readings++
	}
	if !strings.HasSuffix(oldName, " ") {
		newName = strings.TrimRight(newName, " ") // added to the line, and no part of the name
	}
	return oldName, newName, readings == 1
}

// sameName allows for a name whose end was taken for a label or trimmed.
func sameName(name string, line nameLine) bool {
	rest, ok := strings.CutPrefix(name, line.name)
	rest = strings.Trim(rest, " ")
	return ok && (rest == "" || rest == line.label)
}

// fitsRename reports whether a and b are from and to under prefixes of equal
// depth.
func fitsRename(a, b, from, to string) bool {
	a, okA := strings.CutSuffix(a, from)
	b, okB := strings.CutSuffix(b, to)
	isPrefix := func(s string) bool { return s == "" || strings.HasSuffix(s, "/") }
	return okA && okB && isPrefix(a) && isPrefix(b) && strings.Count(a, "/") == strings.Count(b, "/")
}

// belowPrefix returns name without its first component, if it has several.
func belowPrefix(name string) string { return name[strings.IndexByte(name, '/')+1:] }

// namePairs yields the ways to read text as two names with sep between them.
func namePairs(text, sep string) iter.Seq2[string, string] {
	const maxReadings = 512 // each costs a pass over the text
	return func(yield func(string, string) bool) {
		if a, rest, ok := cutQuotedName(text); ok {
			if b, ok := strings.CutPrefix(rest, sep); ok {
				yield(a, unquotedName(b))
			}
			return
		}
		for at, n := 0, 0; n < maxReadings; n++ {
			i := strings.Index(text[at:], sep)
			if i < 0 {
				return
			}
			a, b := text[:at+i], unquotedName(text[at+i+len(sep):])
			if a != "" && b != "" && !yield(a, b) {
				return
			}
			at += i + 1
		}
	}
}
