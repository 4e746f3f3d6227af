package patch

// This file reads the lines that diff and version control write around diffs.

import (
	"bytes"
	"cmp"
	"path"
	"strings"

	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/internal/sys/lazy"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

const (
	svnBinaryNotice = "Cannot display: "
	propertyRule    = "___________________________________________________________________"
)

// A preamble is what the lines before a diff say about it.
type preamble struct {
	at         transport.Scanner // its first line
	first      transport.Scanner // the first line of the diff itself
	index      string            // the name after "Index:"
	ruled      bool              // a line of "=" follows that
	cvs        bool
	command    string // the "diff" line
	recursive  bool   // the command compares directories
	initialTab bool   // the command has -T
	escapes    bool   // noteEscapes has warned
}

// fullName restores the directories that old versions of CVS leave out.
func (l *preamble) fullName(name string) string {
	if l.cvs && name != "" && strings.HasSuffix(l.index, "/"+name) {
		return l.index
	}
	return name
}

// readPreamble reports whether the current line is one that leads up to a diff.
func (p *parser) readPreamble() (bool, error) {
	s, l := &p.s, &p.lead
	var err error
	switch {
	case s.Has("Index: "), s.Has("Index:") && leadsToHunk(s):
		name := strings.TrimLeft(headerText(s)[len("Index:"):], " \t")
		if name != l.index {
			err = p.endPreamble()
		}
		*l = preamble{at: *s, index: name}
	case l.index != "" && s.Has("====="):
		const fossilRule = 66 // the others write 67
		l.ruled, p.dialect.fossil = true, len(s.Line()) == fossilRule
	case l.index != "" && (s.Has("RCS file: ") || s.Has("retrieving revision ")):
		l.cvs = true
	case s.Has("diff -"), s.Has("diff ") && (atNormal(peekHeader(*s)) || atHeader(peekHeader(*s))):
		if l.command != "" && !l.cvs || l.index == "" {
			if !sameFile(lastWord(l.command), lastWord(headerText(s))) {
				err = p.endPreamble()
			}
			*l = preamble{at: *s}
		}
		l.setCommand(headerText(s))
	case (l.index != "" || l.command != "") && leadsToDiffOf(cmp.Or(l.index, lastWord(l.command)), *s):
	default:
		err = p.endPreamble()
		*l = preamble{}
		return false, err
	}
	return true, err
}

// leadsToDiffOf reports whether the lines from s on lead to a hunk, and name no
// other file for it.
func leadsToDiffOf(name string, s transport.Scanner) bool {
	h, ok := findHeader(s)
	return ok && (!h.named() || h.new != nil && isChange(h.new) && sameFile(name, nameOn(h.new)))
}

func lastWord(s string) string {
	_, word := cutLastWord(s)
	return word
}

var mercurialCommand = lazy.Regexp(`^diff( -r [0-9a-f]{12,40}){1,2} `)

func (l *preamble) setCommand(command string) {
	l.command = command
	if l.cvs || strings.HasPrefix(command, "diff -r ") && mercurialCommand().MatchString(command) {
		return
	}
	l.recursive = true // diff repeats its command only for directories
	for word := range strings.FieldsSeq(command) {
		letters := len(word) > 1 && word[0] == '-' && word[1] != '-' && !strings.ContainsAny(word, "xXIFLS")
		if word == "--initial-tab" || letters && strings.Contains(word, "T") {
			l.initialTab = true
		}
	}
}

// endPreamble deals with a preamble that no diff follows.
func (p *parser) endPreamble() error {
	switch l := &p.lead; {
	case l.command == "" && l.index == "", p.opts.Lenient:
	case p.s.Done() && len(p.found) > 0 && (l.recursive || l.index != "" && !l.ruled):
		return p.errorf("the patch is truncated: no diff follows the header at line %d", l.at.Number())
	case l.ruled:
		p.warnAt(&l.at, "no diff follows for "+printable.Quote(l.index)+": an empty or copied file is not carried")
		p.found[len(p.found)-1].omitted = l.index
	case l.command != "" && (len(p.found) > 0 || !l.recursive):
		p.warnAt(&l.at, "no diff follows "+printable.Quote(l.command))
	}
	return nil
}

// withoutHunks deals with "---" and "+++" lines that no hunk follows. Some tools
// write them for a file that is unchanged, but so does a cut.
func (p *parser) withoutHunks(old, new nameLine) error {
	next := p.s
	switch next.Header(); {
	case next.Has(svnBinaryNotice), next.Has("Binary files "):
		p.file.Binary = &Binary{}
		p.s.Next()
		return nil
	case !atProperties(p.s) && !p.mayLackHunks():
		return p.errorf(noHunk, p.file.Source.Line)
	case old.null || new.null || meansAbsent(old.label) != meansAbsent(new.label):
		// Subversion writes the same for a directory as for an empty file.
		p.warnAt(&p.lead.first, "the empty file or directory "+printable.Quote(cmp.Or(p.lead.index, new.name, old.name))+" is not carried")
	}
	p.file = nil
	return nil
}

const noHunk = "the patch is truncated or malformed: no hunk follows the header at line %d"

// mayLackHunks reports whether the header that ends here has lost nothing: the
// next diff follows it or, for GNU patch, anything but the lines of a hunk.
func (p *parser) mayLackHunks() bool {
	if p.opts.Lenient {
		return p.sequelAt(p.s).kind != changeIsLost
	}
	next := pastBlanks(p.s)
	return startsDiff(next) && !next.Unterminated()
}

// atProperties reports whether Subversion's property changes follow.
func atProperties(s transport.Scanner) bool {
	s = pastBlanks(s)
	return !s.Done() && !s.Has("Index: ") && peekHeader(s).Has(propertyRule)
}

// readProperties passes over Subversion's property changes for one file.
func (p *parser) readProperties() error {
	p.needsNoDiff = true
	p.warnAt(&p.s, "Subversion properties are not applied: "+quoteLine(&p.s))
	p.s.Next()
	for p.s.Next(); !p.s.Done(); p.s.Next() {
		if err := p.budget.Charge(lineCost); err != nil {
			return err
		}
		if (p.s.Has("Added: ") || p.s.Has("Deleted: ")) && bytes.HasSuffix(p.s.Line(), []byte(" svn:special")) {
			p.makeLink()
		}
		_, _, value := p.markerAt(&p.s)
		next := peekHeader(p.s)
		if !value && !p.s.Has("## ") && !p.s.Has(`\`) && !next.Has("## ") || atUnified(&p.s) && peekHeader(*next).Has("@@") {
			break
		}
	}
	return nil
}

// makeLink turns the diff before a list of properties into that of a symbolic
// link, which Subversion writes as a file that holds "link TARGET".
func (p *parser) makeLink() {
	f := p.owner
	if f == nil || f.Format == Git || f.Op == Modify || len(f.Hunks) != 1 {
		return
	}
	run := &f.Hunks[0].Runs[0]
	target, ok := bytes.CutPrefix(run.Text, []byte("link "))
	if !ok || len(target) == 0 {
		return
	}
	if run.Text, p.owner = target, nil; f.Op == Create {
		f.NewMode = Symlink
	} else {
		f.OldMode = Symlink
	}
}

var submoduleLine = lazy.Regexp(`^Submodule (.+) [0-9a-f]{7,}\.\.\.?[0-9a-f]{7,}(:| \(.*)$`)

// noticeReader is reader for the lines that announce a change and do not carry it.
func (p *parser) noticeReader() func() error {
	s, index := &p.s, p.lead.index
	switch {
	case s.Has("Binary files "), s.Has("Files "):
		if old, new, ok := differingFiles(headerText(s)); ok {
			if p.lead.cvs {
				old, new = index, index
			}
			p.lead.recursive = !p.lead.cvs
			return p.announce(old, new, 0)
		}
	case s.Has("Binary file ") && bytes.HasSuffix(s.Line(), []byte(" has changed")):
		name := strings.TrimSuffix(headerText(s)[len("Binary file "):], " has changed")
		return p.announce("a/"+name, "b/"+name, 0)
	case index != "" && s.Has(svnBinaryNotice):
		return p.announce(index, index, 0)
	case s.Has("=====") && (strings.HasSuffix(index, " (deleted)") || strings.HasSuffix(index, " (added)")):
		if next := peekHeader(*s); !atUnified(next) {
			name := index[:strings.LastIndexByte(index, ' ')]
			return p.announce(name, name, 0)
		}
	case s.Has("Submodule "):
		if m := submoduleLine().FindStringSubmatch(headerText(s)); m != nil {
			return p.announce("a/"+m[1], "b/"+m[1], Submodule)
		}
	case !s.Blank() && bytes.Contains(s.Line(), []byte(": ")) && atProperties(*s):
		return p.readProperties
	}
	return nil
}

// announce returns a reader of one line that announces a change.
func (p *parser) announce(old, new string, mode Mode) func() error {
	return func() error {
		f := p.begin(Unified)
		f.OldName, f.NewName, f.OldMode, f.NewMode = old, new, mode, mode
		if f.Binary = (&Binary{}); mode == Submodule && !p.opts.Lenient {
			f.Format, f.Binary = Git, nil
		}
		if old == absentName {
			f.Op, f.OldName = Create, ""
		} else if new == absentName {
			f.Op, f.NewName = Delete, ""
		}
		p.s.Next()
		return nil
	}
}

// differingFiles reads "Binary files A and B differ", and the "Files A and B
// differ" of diff -q.
func differingFiles(line string) (old, new string, ok bool) {
	line, binary := strings.CutPrefix(line, "Binary files ")
	if !binary {
		line = strings.TrimPrefix(line, "Files ")
	}
	names, differ := strings.CutSuffix(line, " differ")
	if !differ {
		return "", "", false
	}
	for a, b := range namePairs(names, " and ") {
		if path.Base(a) == path.Base(b) {
			return a, b, true
		}
		if !ok {
			old, new, ok = a, b, binary
		}
	}
	return old, new, ok
}
