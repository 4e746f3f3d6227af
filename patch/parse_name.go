package patch

import (
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mkpatch/mkpatch/internal/sys/lazy"
)

// A nameLine is what a "---", "+++" or "***" line says of one side.
type nameLine struct {
	name, label string
	null        bool // the name is /dev/null
	open        bool // the name has spaces, and no tab, quote or date marks its end
}

// parseNames reads what follows the markers on the two lines that name a file.
// known is its name on a "diff --git" or "Index:" line, if it has one.
func parseNames(oldText, newText, known string) (old, new nameLine) {
	old, new = parseNameLine(oldText), parseNameLine(newText)
	for _, n := range []*nameLine{&old, &new} {
		if name, remark, _ := strings.Cut(n.name, " "); n.open && path.Base(name) == path.Base(known) && !strings.Contains(known, " ") {
			*n = nameLine{name: name, label: strings.TrimSpace(remark)}
		}
	}
	// Without a tab, "x.c.orig (old)" and "x.c (new)" could be whole names. They are
	// not if only their first words are those of one file.
	a, b := old.withoutRemark(), new.withoutRemark()
	if old.name == "" || new.name == "" {
		if remark := a.label + b.label; strings.HasPrefix(remark, "(") && strings.HasSuffix(remark, ")") {
			return a, b
		}
	} else if path.Base(old.name) != path.Base(new.name) && sameFile(a.name, b.name) && (a == old || b == new || !sameFile(old.name, new.name)) {
		return a, b
	}
	return old, new
}

// remarkAfter finds words that may not be part of a name: those after an
// extension, after several spaces, or in parentheses.
var remarkAfter = lazy.Regexp(`^(\S*\.\w+ |\S+  |\S+ (?:\([^/]*\)$))`)

// withoutRemark returns n with the words after its first as the label, if
// nothing has marked the end of the name and they look like a remark.
func (n nameLine) withoutRemark() nameLine {
	if n.open && remarkAfter().MatchString(n.name) {
		name, remark, _ := strings.Cut(n.name, " ")
		return nameLine{name: name, label: strings.TrimSpace(remark)}
	}
	return n
}

// maxDate is more than a date takes in any spelling.
const maxDate = 100

// labelAfterSpace finds a date or a revision whose tab has become spaces.
var labelAfterSpace = lazy.Regexp(` +(` +
	`\d{4}[-/.]\d\d[-/.]\d\d([ T]+\d\d?:\d\d.*)?` +
	`|\d\d?[-/.]\d\d?[-/.]\d{2,4},? +\d\d?:\d\d.*` +
	`|((Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? +)?(\pL{3,9}\.? +\d\d?,?|\d\d?\.? \pL{3,9}\.?) +(\d{4},? +)?\d\d?:\d\d.*` +
	`| \S.*(\d:\d\d|\b(19|20)\d\d( |$)).*|\d{9,10}(\.\d+)?( [-+]\d{4})?` +
	`|\((revision \d+|working copy|nonexistent|date \d+)\)` +
	`)$`)

// tabInName finds the rest of a name between a first tab and the one before
// diff's date. Version control puts revisions and dates there, which start otherwise.
var tabInName = lazy.Regexp(`^([^\s(\d][^:]*|\d[^\s:]*\pL[^:]*)\t(\d{4}-\d\d-\d\d \d\d:[^\t]*)$`)

func parseNameLine(text string) (n nameLine) {
	text = strings.TrimLeft(text, " ")
	if name, rest, quoted := cutQuotedName(text); quoted && (rest == "" || rest[0] == '\t' || rest[0] == ' ') {
		n.name, n.label = name, strings.TrimSpace(rest)
	} else if name, label, tab := strings.Cut(text, "\t"); tab {
		if m := tabInName().FindStringSubmatch(label); m != nil {
			name, label = name+"\t"+m[1], m[2]
		}
		n.name, n.label = strings.TrimRight(name, " "), label
	} else if n.name = strings.TrimRight(text, " "); strings.Contains(n.name, " ") {
		end := n.name[max(0, len(n.name)-maxDate):]
		if label := labelAfterSpace().FindString(end); label != "" {
			n.name, n.label = strings.TrimRight(strings.TrimSuffix(n.name, label), " "), strings.TrimLeft(label, " ")
		}
		n.open = n.label == ""
	}
	if n.name == absentName || strings.HasPrefix(n.name, absentName+" ") {
		n.name, n.null, n.open = "", true, false
	}
	return n
}

// cutQuotedName splits a name in double quotes, with the escapes of C, off s.
func cutQuotedName(s string) (name, rest string, ok bool) {
	if rest, ok = strings.CutPrefix(s, `"`); !ok {
		return "", "", false
	}
	var b []byte
	for rest != "" {
		switch rest[0] {
		case '"':
			return string(b), rest[1:], true
		case '\\':
			c, wide, tail, err := strconv.UnquoteChar(rest, '"')
			if err != nil || wide {
				return "", "", false
			}
			b, rest = append(b, byte(c)), tail
		default:
			b, rest = append(b, rest[0]), rest[1:]
		}
	}
	return "", "", false
}

// unquotedName returns the name that all of s spells, in quotes or not.
func unquotedName(s string) string {
	if name, rest, ok := cutQuotedName(s); ok && rest == "" {
		return name
	}
	return s
}

// setNames gives the current file the names and labels of its header. One name
// stands for both sides.
func (p *parser) setNames(old, new nameLine) {
	f := p.file
	// Git's prefix on a lone name tells the strip level only beside its partner.
	if rest, ok := strings.CutPrefix(new.name, "b/"); ok && old == (nameLine{}) && !p.opts.Lenient {
		old.name = "a/" + rest
	} else if rest, ok := strings.CutPrefix(old.name, "a/"); ok && new == (nameLine{}) && !p.opts.Lenient {
		new.name = "b/" + rest
	}
	if !old.null && !new.null {
		old.name, new.name = cmp.Or(old.name, new.name), cmp.Or(new.name, old.name)
	}
	f.OldName, f.NewName = p.lead.fullName(old.name), p.lead.fullName(new.name)
	f.OldVersion, f.NewVersion = old.label, new.label
	switch d := &p.dialect; {
	case f.Op != Modify:
	case old.null:
		f.Op = Create
	case new.null:
		f.Op = Delete
	case d.listed != "" && d.listed == p.lead.index:
		f.Op, d.listed = d.listedAs, ""
	}
}

// inferOp finds from its header and hunks whether the current file is created
// or deleted. A label alone is not believed: real files have the epoch as
// their date, too.
func (p *parser) inferOp(old, new nameLine) error {
	f := p.file
	noOld, noNew := true, true
	if len(f.Hunks) > 0 {
		h := f.Hunks[0]
		noOld = len(f.Hunks) == 1 && len(h.Runs) == 1 && h.OldLen() == 0
		noNew = len(f.Hunks) == 1 && len(h.Runs) == 1 && h.NewLen() == 0
	}
	atTop := len(f.Hunks) == 0 || f.Hunks[0].OldStart == 0 && f.Hunks[0].NewStart == 0
	if p.opts.Lenient && f.OldMode == f.NewMode && (old.null && !noOld || new.null && !noNew) {
		f.Op = Modify // GNU patch goes by the hunks
		return nil
	}
	switch {
	case f.Op != Modify:
	case old.null, !new.null && noOld && atTop && meansAbsent(old.label):
		f.Op = Create
	case new.null, noNew && atTop && meansAbsent(new.label):
		f.Op = Delete
	}
	switch {
	case old.null && f.Op != Create, new.null && f.Op != Delete:
		return p.errorAt(&p.lead.first, "/dev/null contradicts the rest of the header")
	case f.Op == Create && !noOld:
		return p.errorAt(&p.lead.first, "the file is created, yet its hunks have old lines")
	case f.Op == Delete && !noNew:
		return p.errorAt(&p.lead.first, "the file is deleted, yet its hunks have new lines")
	case (f.Op == Create || f.Op == Delete) && len(f.Hunks) > 0:
		f.Hunks[0].OldStart, f.Hunks[0].NewStart = 0, 0
	}
	return nil
}

// meansAbsent reports whether label is one that tools give to a missing file.
func meansAbsent(label string) bool {
	return strings.HasSuffix(label, "(nonexistent)") || strings.HasSuffix(label, "(revision 0)") || isEpoch(label)
}

var clockAndZone = lazy.Regexp(`(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([AP]M))?(?:.*?([-+])(\d\d):?(\d\d))?`)

// isEpoch reports whether a date, in any spelling, is the start of 1970 in UTC.
// Without a zone, it has to be so in some zone.
func isEpoch(date string) bool {
	eve := strings.Contains(date, "1969")
	if !eve && !strings.Contains(date, "1970") || len(date) > maxDate {
		return false
	}
	m := clockAndZone().FindStringSubmatch(date)
	if m == nil || strings.Trim(m[4], "0") != "" {
		return false
	}
	calendar := []string{"1970", "1"}
	if eve {
		calendar = []string{"1969", "12", "31"}
	}
	notDigit := func(r rune) bool { return r < '0' || r > '9' }
	for number := range strings.FieldsFuncSeq(strings.Replace(date, m[0], " ", 1), notDigit) {
		if !slices.Contains(calendar, strings.TrimPrefix(number, "0")) {
			return false
		}
	}
	since := clockTime(m[1], m[2], m[3])
	if m[5] != "" {
		since %= 12 * time.Hour
	}
	if m[5] == "PM" {
		since += 12 * time.Hour
	}
	if eve {
		since -= 24 * time.Hour
	}
	switch zone := clockTime(m[7], m[8], ""); m[6] {
	case "+":
		return since == zone
	case "-":
		return since == -zone || since == -zone-30*time.Second && m[8] == "44" // Liberia
	}
	return since.Abs() <= 14*time.Hour && since%(15*time.Minute) == 0
}

func clockTime(hours, minutes, seconds string) time.Duration {
	d, _ := time.ParseDuration("0" + hours + "h0" + minutes + "m0" + seconds + "s") // all are digits
	return d
}
