package patch

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// A gitHeader holds what the lines of a git header say beyond a File's fields.
type gitHeader struct {
	names    string // what follows "diff --git"
	from, to string // of a rename or copy, without prefixes
	rewrite  bool
	indexed  bool
	scored   bool // it states a similarity
}

// readGit reads a diff that starts with "diff --git".
func (p *parser) readGit() error {
	f := p.begin(Git)
	h := gitHeader{names: headerText(&p.s)[len("diff --git "):]}
	f.OldName, f.NewName, _ = h.split(nameLine{}, nameLine{})
	if len(p.s.Line()) > maxHeader {
		return p.errorf("overlong header %s", quoteLine(&p.s))
	}
	if err := p.readGitFields(&h); err != nil {
		return err
	}
	old, new, err := p.readGitNames(&h)
	if err != nil {
		return err
	}
	if err := p.readGitBody(&h); err != nil || p.file == nil {
		return err
	}
	if f.Hunks == nil && f.Binary == nil && p.s.Done() && !bytes.HasSuffix(p.s.Since(p.leadAt), []byte("\n")) {
		p.warnAt(&p.lead.first, "the patch ends without a newline in this header, so it may have been cut")
	}
	p.series.placeGit(f, &h)
	return p.inferOp(old, new)
}

// readGitFields reads the lines between "diff --git" and the content.
func (p *parser) readGitFields(h *gitHeader) error {
	for {
		p.advance()
		before := p.s
		p.s.Header()
		known, err := p.readGitField(h, headerText(&p.s))
		if err != nil {
			return err
		}
		if !known {
			p.s = before
			break
		}
	}
	f := p.file
	f.SetModes(f.OldMode, f.NewMode) // they were read with all their bits
	switch {
	case (f.Op == Rename || f.Op == Copy || h.scored) && (h.from == "" || h.to == ""):
		return p.errorf(`the header is incomplete: a rename or copy needs both "from" and "to"`)
	case f.Op != Create && f.Op != Delete && (f.OldMode == 0) != (f.NewMode == 0):
		return p.errorf(`the header is incomplete: it needs both "old mode" and "new mode"`)
	}
	return nil
}

func (p *parser) readGitField(h *gitHeader, line string) (known bool, err error) {
	f := p.file
	var value string
	is := func(key string) (ok bool) {
		value, ok = strings.CutPrefix(line, key)
		return ok
	}
	switch {
	case is("index "):
		h.indexed = true
		return true, p.readIndex(value)
	case is("old mode "):
		return true, p.readMode(&f.OldMode, value)
	case is("new mode "):
		return true, p.readMode(&f.NewMode, value)
	case is("new file mode "):
		if err = p.setOp(Create); err == nil {
			err = p.readMode(&f.NewMode, value)
		}
	case is("deleted file mode "):
		if err = p.setOp(Delete); err == nil {
			err = p.readMode(&f.OldMode, value)
		}
	case is("rename from "), is("rename old "):
		h.from, err = unquotedName(value), p.setOp(Rename)
	case is("rename to "), is("rename new "):
		h.to, err = unquotedName(value), p.setOp(Rename)
	case is("copy from "):
		h.from, err = sourceName(value), p.setOp(Copy)
	case is("copy to "):
		h.to, err = unquotedName(value), p.setOp(Copy)
	case is("similarity index "):
		h.scored = true
		f.Similarity, err = strconv.Atoi(strings.TrimRight(value, "% "))
		if err != nil || f.Similarity < 0 || f.Similarity > 100 {
			err = p.errorf("malformed header %s", quoteLine(&p.s))
		}
	case is("dissimilarity index "):
		h.rewrite = true
	default:
		return false, nil
	}
	return true, err
}

var gitField = lazyRegexp(`^((old|new|new file|deleted file) mode \d{6}|(dis)?similarity index \d+%)$`)

// atGitField reports whether s is at a line that only a git header has.
func atGitField(s *transport.Scanner) bool {
	return (s.Has("old ") || s.Has("new ") || s.Has("deleted ") || s.Has("similarity ") || s.Has("dissimilarity ")) &&
		gitField().MatchString(headerText(s))
}

// sourceName is unquotedName for a line that Subversion may end in a revision.
func sourceName(value string) string {
	name, _, _ := strings.Cut(value, "\t")
	return unquotedName(name)
}

func (p *parser) setOp(op Op) error {
	if p.file.Op != Modify && p.file.Op != op {
		return p.errorf("%s contradicts the rest of the header", quoteLine(&p.s))
	}
	p.file.Op = op
	return nil
}

// readMode reads a mode. Like GNU patch, it drops the set-ID and sticky bits.
func (p *parser) readMode(mode *Mode, text string) error {
	n, err := strconv.ParseUint(strings.TrimSpace(text), 8, 16)
	switch kind := Mode(n) & typeBits; {
	case err == nil && kind == plainFile:
		*mode = kind | Mode(n)&0o777
	case err == nil && (kind == Symlink || kind == Submodule):
		*mode = kind
	default:
		return p.errorf("unknown file mode in %s", quoteLine(&p.s))
	}
	return nil
}

// readIndex reads "OLD..NEW" and the mode that may follow.
func (p *parser) readIndex(text string) error {
	f := p.file
	old, new, mode, ok := splitIndex(text)
	if !ok {
		return p.errorf("malformed header %s", quoteLine(&p.s))
	}
	f.OldHash, f.NewHash = old, new
	if mode == "" || f.OldMode != 0 || f.NewMode != 0 {
		return nil
	}
	err := p.readMode(&f.OldMode, mode)
	f.NewMode = f.OldMode
	return err
}

func splitIndex(text string) (old, new, mode string, ok bool) {
	hashes, mode, _ := strings.Cut(strings.ToLower(text), " ")
	old, new, ok = strings.Cut(hashes, "..")
	if !ok || !isHash(old) || !isHash(new) {
		return "", "", "", false
	}
	if strings.Trim(old, "0") == "" {
		old = ""
	}
	if strings.Trim(new, "0") == "" {
		new = ""
	}
	return old, new, strings.TrimSpace(mode), true
}

func isHash(s string) bool {
	const shortest, longest = 4, 64
	return shortest <= len(s) && len(s) <= longest && strings.Trim(s, "0123456789abcdef") == ""
}

// readGitNames finds the names, and reads the "---" and "+++" lines if this
// diff has them.
func (p *parser) readGitNames(h *gitHeader) (old, new nameLine, err error) {
	f, before := p.file, p.s
	if p.s.Header(); atUnified(&p.s) {
		if old, new, err = p.readNames(); err != nil {
			return old, new, err
		}
		oldName, newName, agree := h.split(old, new)
		switch {
		case agree:
			f.OldName, f.NewName, f.OldVersion, f.NewVersion = oldName, newName, old.label, new.label
			return old, new, nil
		case h.standsAlone(f): // those lines start another diff
		case h.from != "":
			return old, new, p.errorAt(&p.lead.first, "the names in the header disagree with each other")
		default: // edited by hand, and git and GNU patch go by these
			p.setNames(old, new)
			return old, new, nil
		}
	}
	p.s = before
	var ok bool
	if f.OldName, f.NewName, ok = h.split(nameLine{}, nameLine{}); !ok {
		return old, new, p.errorAt(&p.lead.first, "the names in the header are cut short or disagree with each other")
	}
	return nameLine{}, nameLine{}, nil
}

// standsAlone reports whether the header is a whole change without content.
func (h *gitHeader) standsAlone(f *File) bool {
	isEmpty := func(hash string) bool { return blob.Matches(hash, nil) }
	switch {
	case f.Op == Create:
		return isEmpty(f.NewHash)
	case f.Op == Delete:
		return isEmpty(f.OldHash)
	case f.OldHash != f.NewHash:
		return false
	case f.Op == Modify:
		return f.changesMode()
	}
	return f.Similarity == 100
}

// readGitBody reads the content of a git diff, or makes sure that none is due.
func (p *parser) readGitBody(h *gitHeader) error {
	f := p.file
	next := p.s
	switch next.Header(); {
	case next.Has("GIT binary patch"):
		p.s = next
		return p.readBinary()
	case next.Has("Binary file"), next.Has("Files ") && h.indexed, next.Has(svnBinaryNotice):
		f.Binary = &Binary{}
		p.advance()
		return nil
	}
	if err := p.readHunks(); err != nil || len(f.Hunks) > 0 || h.standsAlone(f) {
		return err
	}
	switch {
	case cutHeader(&next):
		return p.errorf(cutInHeader)
	case f.Op == Modify && atProperties(p.s):
		p.file = nil
	case f.Op == Delete && f.OldHash != "": // git diff -D
		f.Binary = &Binary{}
	case f.Op != Modify && !h.indexed && !h.scored:
		// Mercurial and Subversion write no more than this, but so does a cut.
		f.Source.Cut = f.Source.Cut || p.s.Done() || p.s.Unterminated()
	default:
		return p.errorf("the patch is truncated or malformed: no hunk follows the header at line %d", f.Source.Line)
	}
	return nil
}
