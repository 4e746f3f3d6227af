package patch

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/internal/names/printable"
)

// absentName stands for the side of a change that does not exist.
const absentName = "/dev/null"

func (f *File) needsGitHeader() bool {
	oldMode, newMode := f.Modes()
	switch {
	case f.Format == Git, f.Binary != nil, f.Op == Rename, f.Op == Copy:
		return true
	case f.Op == Modify:
		return f.changesMode() || f.NewMode == Symlink || f.NewMode == Submodule
	}
	return len(f.Hunks) == 0 || cmp.Or(oldMode, newMode, Regular) != Regular
}

func (f *File) changesMode() bool {
	old, new := f.Modes()
	return old != 0 && new != 0 && old != new
}

func (p *printer) gitHeader(f *File) {
	old, new := cmp.Or(f.OldName, f.NewName), cmp.Or(f.NewName, f.OldName)
	moves := f.Op == Rename || f.Op == Copy
	// Where no "---" line repeats the names, GNU patch has to find them here,
	// and it splits this line at the first space that is not in quotes.
	style := quoting{ascii: true, spaces: moves || len(f.Hunks) == 0}
	p.line("diff --git ", style.quote(old), " ", style.quote(new))
	oldMode, newMode := f.Modes()
	switch {
	case f.Op == Create:
		p.line("new file mode ", octalMode(newMode))
	case f.Op == Delete:
		p.line("deleted file mode ", octalMode(oldMode))
	case f.changesMode():
		p.line("old mode ", octalMode(oldMode))
		p.line("new mode ", octalMode(newMode))
	}
	if moves {
		p.moveLines(f)
	}
	p.indexLine(f)
}

func octalMode(m Mode) string { return strconv.FormatUint(uint64(cmp.Or(m, Regular)), 8) }

func (p *printer) moveLines(f *File) {
	verb := "rename"
	if f.Op == Copy {
		verb = "copy"
	}
	if f.Similarity > 0 {
		p.line("similarity index ", strconv.Itoa(f.Similarity), "%")
	}
	from, to := withoutPrefixes(f.OldName, f.NewName)
	p.line(verb, " from ", quoting{ascii: true}.quote(from))
	p.line(verb, " to ", quoting{ascii: true}.quote(to))
}

// withoutPrefixes takes "a/" and "b/", or the like, off the names of a moved
// file. Prefixes differ from each other, and so does what follows them.
func withoutPrefixes(old, new string) (from, to string) {
	oldPrefix, from, oldOK := strings.Cut(old, "/")
	newPrefix, to, newOK := strings.Cut(new, "/")
	if !oldOK || !newOK || oldPrefix == newPrefix || from == to {
		return old, new
	}
	return from, to
}

func (p *printer) indexLine(f *File) {
	old, new := f.OldHash, f.NewHash
	if f.Op == Create {
		old = strings.Repeat("0", len(new))
	}
	if f.Op == Delete {
		new = strings.Repeat("0", len(old))
	}
	switch oldMode, newMode := f.Modes(); {
	case old == "" || new == "":
	case oldMode != 0 && oldMode == newMode && f.Op != Create && f.Op != Delete:
		p.line("index ", old, "..", new, " ", octalMode(oldMode))
	default:
		p.line("index ", old, "..", new)
	}
}

// sideNames returns the names of the two sides, ready to be printed.
func (f *File) sideNames() (old, new string) {
	style := quoting{ascii: f.needsGitHeader()}
	old = style.quote(cmp.Or(f.OldName, f.NewName))
	new = style.quote(cmp.Or(f.NewName, f.OldName))
	if f.Op == Create {
		old = absentName
	}
	if f.Op == Delete {
		new = absentName
	}
	return old, new
}

func (p *printer) nameLines(f *File) {
	old, new := f.sideNames()
	p.nameLine("--- ", old, f.OldVersion)
	p.nameLine("+++ ", new, f.NewVersion)
}

func (p *printer) nameLine(marker, name, label string) {
	switch {
	case label != "" && name != absentName:
		p.line(marker, name, "\t", firstLineOf(label))
	case strings.Contains(name, " ") && name[0] != '"':
		// The tab tells a reader that the rest of the name is not a date.
		p.line(marker, name, "\t")
	default:
		p.line(marker, name)
	}
}

// A quoting says what puts a name in quotes, beside that which always does:
// quotes, backslashes, unprintable characters and a space at either end.
type quoting struct {
	ascii  bool // anything outside ASCII, as in git
	spaces bool // any space
}

func (q quoting) needed(name string) bool {
	if strings.HasPrefix(name, " ") || strings.HasSuffix(name, " ") {
		return true
	}
	return strings.ContainsFunc(name, func(r rune) bool {
		return r == '"' || r == '\\' || r == utf8.RuneError || !unicode.IsPrint(r) ||
			q.ascii && r > unicode.MaxASCII || q.spaces && r == ' '
	})
}

// quote returns name as it is, or as a C string if it needs that.
func (q quoting) quote(name string) string {
	if !q.needed(name) {
		return name
	}
	return printable.QuoteC(name)
}
