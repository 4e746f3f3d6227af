package patch

// This file reads what Bazaar, Fossil, Eclipse and Perforce write around their
// diffs, which can tell of changes that the diffs do not hold.

import (
	"bytes"
	"strings"

	"github.com/mkpatch/mkpatch/internal/sys/lazy"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

const (
	eclipseProject  = "#P "
	refusedPerforce = "this is the output of Perforce's describe or diff, whose hunks have no --- and +++ lines to name their files"
	refusedEnvelope = `the "*** Begin Patch" envelope of coding assistants is not read; ask for a unified diff`
)

// A dialect is what is known of the tool that wrote the input.
type dialect struct {
	perforce bool
	fossil   bool
	eclipse  bool
	project  string // in an Eclipse workspace, that of the diffs from here on
	// listed is the file that Fossil has just listed as created or deleted.
	listed   string
	listedAs Op
}

var (
	perforceFile = lazy.Regexp(`^==== //.*#\d+ .*====`)
	envelopeFile = lazy.Regexp(`^\*\*\* (Update|Add|Delete) File: `)
	bazaarLine   = lazy.Regexp(`^=== (renamed|added|removed|modified) (file|directory|symlink) '`)
	fossilLine   = lazy.Regexp(`^(ADDED|ADDED_BY_MERGE|DELETED|MISSING) +(\S.*)$`)
)

func atEnvelope(s *transport.Scanner) bool {
	return s.Has("*** Begin Patch") || s.Has("*** End Patch") || s.Has("*** ") && envelopeFile().Match(s.Line())
}

// isNotice reports whether s is at a line with which a tool tells of a file.
func isNotice(s *transport.Scanner) bool {
	return len(s.Line()) > 0 && isKnownNotice(s.Line()) || s.Has("Binary file") || s.Has("GIT binary patch") ||
		s.Has(svnBinaryNotice) || s.Has(propertyRule) || s.Has("=== ") || s.Has("==== //") || atEnvelope(s)
}

// readDialect reports whether the current line is one of those tools' own.
func (p *parser) readDialect() (bool, error) {
	s, d := &p.s, &p.dialect
	switch {
	case s.Has("==== //") && perforceFile().Match(s.Line()):
		d.perforce = true
	case s.Has("### Eclipse Workspace Patch"):
		d.eclipse = true
	case s.Has(eclipseProject) && d.eclipse:
		d.project = strings.TrimSpace(headerText(s)[len(eclipseProject):])
	case s.Has("*** ") && envelopeFile().Match(s.Line()) && !startsDiff(*peekHeader(*s)):
		return true, p.unsupported(refusedEnvelope)
	case s.Has("=== ") && bazaarLine().Match(s.Line()):
		return true, p.readBazaar()
	default:
		return false, nil
	}
	return true, nil
}

// readBazaar reads a line such as "=== added file 'x'".
func (p *parser) readBazaar() error {
	s := &p.s
	next := peekHeader(*s)
	carried := atUnified(next) || next.Has("Binary files ") || bytes.Contains(s.Line(), []byte(" directory '"))
	switch renamed := s.Has("=== renamed "); {
	case renamed && !p.opts.Lenient:
		return p.unsupported("Bazaar's renames are not applied; make the change by hand, and take this line out: " + quoteLine(s))
	case renamed, !carried, bytes.Contains(s.Line(), []byte("' (properties changed: ")):
		p.warnAt(s, notApplied+quoteLine(s))
	}
	return nil
}

// fossilReader is reader for a line such as "ADDED    x". Fossil writes the
// file's content under it only if it was asked to.
func (p *parser) fossilReader() func() error {
	name, op, ok := fossilListing(&p.s)
	if !ok {
		return nil
	}
	next := peekHeader(p.s)
	if string(next.Line()) == "Index: "+name {
		p.dialect.listed, p.dialect.listedAs = name, op
		return nil
	}
	// Prose can start with those words too, but it does not touch a diff.
	for range maxLookahead {
		if _, _, ok := fossilListing(next); !ok {
			break
		}
		next.NextHeader()
	}
	afterDiff := p.dialect.fossil || p.s.Offset() == p.leadAt && len(p.found) > 0 || p.s.Offset() == 0 && next.Done()
	switch {
	case !afterDiff && (!next.Has("Index: ") || !peekHeader(*next).Has("=====")):
		return nil
	case op == Create:
		return p.announce(absentName, name, 0)
	}
	return p.announce(name, absentName, 0)
}

func fossilListing(s *transport.Scanner) (name string, op Op, ok bool) {
	if !s.Has("ADDED") && !s.Has("DELETED ") && !s.Has("MISSING ") {
		return "", 0, false
	}
	m := fossilLine().FindStringSubmatch(headerText(s))
	if m == nil {
		return "", 0, false
	}
	if op = Delete; s.Has("ADDED") {
		op = Create
	}
	return m[2], op, true
}

// addProjects puts the files of an Eclipse workspace patch into the directories
// of their projects, if there are several. A patch for one is applied inside it.
func (p *parser) addProjects() {
	projects := map[string]bool{}
	for _, f := range p.found {
		if f.file != nil && f.project != "" {
			projects[f.project] = true
		}
	}
	if len(projects) < 2 || p.opts.Lenient {
		return
	}
	for _, f := range p.found {
		if f.file == nil || f.project == "" {
			continue
		}
		for _, name := range []*string{&f.file.OldName, &f.file.NewName} {
			if *name != "" {
				*name = f.project + "/" + *name
			}
		}
	}
}

// orphanHunk returns the text of the error for a hunk that has no header.
func (p *parser) orphanHunk() string {
	if p.dialect.perforce {
		return refusedPerforce
	}
	return "this hunk belongs to no file: its header is missing, or other text cuts it off"
}
