package patch

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/mkpatch/mkpatch/internal/binary/blob"
	"github.com/mkpatch/mkpatch/internal/sys/lazy"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// A gitHeader holds what the lines of a git header say beyond a File's fields.
type gitHeader struct {
	names    string // what follows "diff --git"
	from, to string // of a rename or copy, without prefixes
	rewrite  bool
	indexed  bool
	scored   bool // it states a similarity
	hasHunk  bool // a hunk follows it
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
	dropFalseHashes(f)
	if f.Hunks == nil && f.Binary == nil && p.s.Done() && !bytes.HasSuffix(p.s.Since(p.leadAt), []byte("\n")) {
		p.warnAt(&p.lead.first, "the patch ends without a newline in this header, so it may have been cut")
	}
	p.series.placeGit(f, &h)
	return p.inferOp(old, new)
}

// readGitFields reads the lines that directly follow "diff --git".
func (p *parser) readGitFields(h *gitHeader) error {
	for p.advance(); ; p.advance() {
		next := pastBlanks(p.s)
		if next.Header(); !startsGitField(&next) || p.s.Blank() && !atGitField(&next) {
			return nil
		}
		p.s = next
		if err := p.readGitField(h); err != nil {
			return err
		}
	}
}

// checkFields makes sure that no line of the header is missing which would say
// what to do.
func (p *parser) checkFields(h *gitHeader) error {
	f := p.file
	f.SetModes(f.OldMode, f.NewMode) // they were read with all their bits
	moves := f.Op == Rename || f.Op == Copy
	if (moves || h.scored && !h.hasHunk) && (h.from == "" || h.to == "") {
		if !p.opts.Lenient {
			return p.errorf(`the header is incomplete: a rename or copy needs both "from" and "to"`)
		}
		f.Op, h.from, h.to = Modify, "", ""
	}
	const halfMode = `the header is incomplete: it needs both "old mode" and "new mode"`
	switch {
	case f.Op == Create || f.Op == Delete || (f.OldMode == 0) == (f.NewMode == 0):
	case !h.hasHunk && !p.opts.Lenient:
		return p.errorf(halfMode)
	case f.NewMode == 0:
		f.SetModes(0, 0)
		p.warnAt(&p.lead.first, halfMode)
	}
	return nil
}

func (p *parser) readGitField(h *gitHeader) (err error) {
	line := headerText(&p.s)
	f := p.file
	var value string
	is := func(key string) (ok bool) {
		value, ok = strings.CutPrefix(line, key)
		return ok
	}
	switch {
	case is("index "):
		h.indexed = true
		p.readIndex(value)
	case is("old mode "):
		return p.readMode(&f.OldMode, value)
	case is("new mode "):
		return p.readMode(&f.NewMode, value)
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
			f.Similarity, err = 0, nil
		}
	case is("dissimilarity index "):
		h.rewrite = true
	}
	return err
}

var (
	gitFieldStarts = []string{
		"index ", "old mode ", "new mode ", "new file mode ", "deleted file mode ", "similarity index ", "dissimilarity index ",
		"rename from ", "rename to ", "rename old ", "rename new ", "copy from ", "copy to ",
	}
	gitField = lazy.Regexp(`^((old|new|new file|deleted file) mode \d{6}|(dis)?similarity index \d+%|index \w+\.\.\w+( \d+)?|(rename|copy) (from|to) \S+) *$`)
)

// startsGitField reports whether the line at s starts as one of a git header does.
func startsGitField(s *transport.Scanner) bool { return slices.ContainsFunc(gitFieldStarts, s.Has) }

// atGitField reports whether s is at a line that only a git header has.
func atGitField(s *transport.Scanner) bool {
	return startsGitField(s) && gitField().MatchString(headerText(s))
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
		*mode = kind | Mode(n&0o777)
	case err == nil && (kind == Symlink || kind == Submodule):
		*mode = kind
	case p.opts.Lenient && kind == 0: // GNU patch passes over what is no mode
	default:
		return p.errorf("unknown file mode in %s", quoteLine(&p.s))
	}
	return nil
}

// readIndex reads "OLD..NEW" and the mode that may follow. They only confirm what
// the rest says, so what a person has made up is left out.
func (p *parser) readIndex(text string) {
	f := p.file
	hashes, mode, _ := strings.Cut(strings.ToLower(text), " ")
	f.OldHash, f.NewHash = "", ""
	if old, new, _ := strings.Cut(hashes, ".."); isHash(old) && isHash(new) {
		if strings.Trim(old, "0") != "" {
			f.OldHash = old
		}
		if strings.Trim(new, "0") != "" {
			f.NewHash = new
		}
	}
	if mode != "" && f.OldMode == 0 && f.NewMode == 0 && p.readMode(&f.OldMode, mode) == nil {
		f.NewMode = f.OldMode
	}
}

// dropFalseHashes forgets the hashes of f if one is that of an empty file, and
// the hunks have lines on that side.
func dropFalseHashes(f *File) {
	if len(f.Hunks) > 0 && (f.Hunks[0].OldLen() > 0 && isEmptyBlob(f.OldHash) || f.Hunks[0].NewLen() > 0 && isEmptyBlob(f.NewHash)) {
		f.OldHash, f.NewHash = "", ""
	}
}

// isEmptyBlob reports whether hash is that of an empty file, in SHA-1 or SHA-256.
// Its first digits spare the work for nearly all others.
func isEmptyBlob(hash string) bool {
	return (strings.HasPrefix(hash, "e69d") || strings.HasPrefix(hash, "473a")) && blob.Matches(hash, nil)
}

func isHash(s string) bool {
	const shortest, longest = 4, 64
	return shortest <= len(s) && len(s) <= longest && strings.Trim(s, "0123456789abcdef") == ""
}

// standsAlone reports whether the header is a whole change without content.
func (h *gitHeader) standsAlone(f *File) bool {
	switch {
	case f.Op == Create:
		return isEmptyBlob(f.NewHash)
	case f.Op == Delete:
		return isEmptyBlob(f.OldHash)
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
	if h.hasHunk {
		if err := p.readHunks(); err != nil || len(f.Hunks) > 0 {
			return err
		}
		f.OldHash, f.NewHash = "", "" // None of the hunks changes anything.
	}
	switch {
	case !h.hasHunk && !next.Has("-") && p.sequelAt(p.s).kind == changeIsLost:
		return p.errorf(noHunk, f.Source.Line)
	case h.standsAlone(f):
	case cutHeader(&next) && !p.opts.Lenient:
		return p.errorf(cutInHeader)
	case f.Op == Modify && (h.hasHunk || atProperties(p.s)):
		p.file = nil
	case h.hasHunk && f.Op != Delete:
	case f.Op == Delete && f.OldHash != "": // git diff -D
		f.Binary = &Binary{}
	case f.Op != Modify && !h.indexed && !h.scored:
		// Mercurial and Subversion write no more than this, but so does a cut.
		f.Source.Cut = f.Source.Cut || p.s.Done() || p.s.Unterminated()
	case !p.mayLackHunks(), f.Op != Modify && !p.opts.Lenient:
		return p.errorf(noHunk, f.Source.Line)
	case p.opts.Lenient && (h.indexed || f.Op != Modify): // GNU patch does what the header says
	case !f.changesMode():
		if p.file = nil; !sameFile(f.NewName, lastWord(headerText(&next))) {
			p.warnAt(&p.lead.first, "no hunk follows this header, so the file is left as it is")
		}
	default:
		f.OldHash, f.NewHash = "", ""
		p.warnAt(&p.lead.first, "no hunk follows this header, so only the mode is changed")
	}
	return nil
}
