package render

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/patch"
)

// Stat writes a row of bars for each file and then the totals, as
// "git diff --stat" does. It writes nothing if there are no files.
func Stat(w io.Writer, files []*patch.File, colour bool) error {
	t := NewStat(w, colour)
	for _, f := range files {
		t.add(f)
	}
	return t.Close()
}

// A StatTable is [Stat] for files that come one by one. It keeps none of their
// content.
type StatTable struct {
	w      io.Writer
	colour bool
	rows   []statRow
}

type statRow struct {
	Tally
	name    string
	deleted bool
	binary  bool
	sizes   string
}

// NewStat returns an empty table.
func NewStat(w io.Writer, colour bool) *StatTable { return &StatTable{w: w, colour: colour} }

// Add adds a row for f.
func (t *StatTable) Add(f *patch.File) error {
	t.add(f)
	return nil
}

func (t *StatTable) add(f *patch.File) {
	row := statRow{Tally: Count(f), name: printable.String(Title(f)), deleted: f.Op == patch.Delete}
	if f.Binary != nil {
		row.binary, row.sizes = true, Sizes(f.Binary)
	}
	if n := len(t.rows); n > 0 && f.Op == patch.Create && t.rows[n-1].deleted && t.rows[n-1].name == row.name {
		// A change of type is one file to the reader.
		last := &t.rows[n-1]
		last.Add(row.Tally)
		last.deleted, last.binary, last.sizes = false, last.binary || row.binary, ""
		return
	}
	t.rows = append(t.rows, row)
}

// Close writes the table.
func (t *StatTable) Close() error {
	if len(t.rows) == 0 {
		return nil
	}
	w := bufio.NewWriter(t.w)
	l := layOut(t.rows)
	var total Tally
	for _, r := range t.rows {
		total.Add(r.Tally)
		count, picture := strconv.Itoa(r.lines()), r.sizes
		if r.binary {
			count = binaryCount
		} else {
			plus, minus := l.bars(r.Tally)
			picture = green.on(strings.Repeat("+", plus), t.colour) + red.on(strings.Repeat("-", minus), t.colour)
		}
		line := fmt.Sprintf(" %s | %*s %s", fit(r.name, l.name), l.count, count, picture)
		fmt.Fprintln(w, strings.TrimSuffix(line, " "))
	}
	fmt.Fprintln(w, "", Totals(len(t.rows), total))
	return w.Flush()
}

const (
	statColumns = 80
	statPadding = 6 // the blanks and the "|" of a row, and a free last column
	binaryCount = "Bin"
)

// A statLayout holds the widths of the table's columns.
type statLayout struct {
	name, count, bar int
	most             int // the changed lines that fill a bar
}

func layOut(rows []statRow) statLayout {
	var l statLayout
	for _, r := range rows {
		l.name = max(l.name, Columns(r.name))
		l.most = max(l.most, r.lines())
		l.bar = max(l.bar, r.lines(), len(r.sizes))
		if r.binary {
			l.count = len(binaryCount)
		}
	}
	l.count = max(l.count, len(strconv.Itoa(l.most)))
	if room := statColumns - statPadding - l.count; l.name+l.bar > room {
		// Names may take five eighths of the line, or all that the bars leave.
		l.name = min(l.name, max(statColumns*5/8, room-l.bar))
		l.bar = room - l.name
	}
	return l
}

// bars returns the numbers of signs for t. Any change gets at least one.
func (l statLayout) bars(t Tally) (plus, minus int) {
	if l.most <= l.bar {
		return t.Insertions, t.Deletions
	}
	scale := func(n int) int { return min(n, 1+n*(l.bar-1)/l.most) }
	both := max(scale(t.lines()), min(t.Insertions, 1)+min(t.Deletions, 1))
	if t.Insertions < t.Deletions {
		return scale(t.Insertions), both - scale(t.Insertions)
	}
	return both - scale(t.Deletions), scale(t.Deletions)
}

// fit pads name to n columns, or cuts off its start, at a slash if it can.
func fit(name string, n int) string {
	const dots = "..."
	if excess := Columns(name) - n; excess > 0 {
		for excess += len(dots); excess > 0; {
			r, size := utf8.DecodeRuneInString(name)
			name, excess = name[size:], excess-runeColumns(r)
		}
		name = dots + name[max(strings.IndexByte(name, '/'), 0):]
	}
	return name + strings.Repeat(" ", n-Columns(name))
}

// Columns returns the width of s in a font of fixed pitch.
func Columns(s string) int {
	n := 0
	for _, r := range s {
		n += runeColumns(r)
	}
	return n
}

func runeColumns(r rune) int {
	if unicode.In(r, unicode.Mn, unicode.Me) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}
