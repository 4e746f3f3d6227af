package page

import (
	"bytes"
	"math"
	"strings"

	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/hunk"
)

// A group is the rows of a hunk, or the unchanged ones between two hunks.
type group struct {
	Fold    string // what a folded group says, such as "12 unchanged lines"
	Heading string // of the hunk that follows a fold
	Rows    []row  // none in a fold for which the page has no room
}

type row struct{ Old, New cell }

// A cell is a line on one side, or the gap opposite one if Number is 0.
type cell struct {
	Number    int
	Class     string
	Pieces    []render.Piece
	NoNewline bool
}

// minFold is the fewest lines that are worth folding.
const minFold = 4

// A layout puts the lines of one file in rows. Unchanged lines come from the
// texts, not from the hunks, which lack most of them, and hold only the old
// form of those that differ in ignored white space.
type layout struct {
	options  render.Options
	old, new cursor
	foldRoom *int
}

// A cursor reads a text line by line.
type cursor struct {
	rest []byte
	line int // the number of lines read
}

// take returns the next n lines, or as many as there are.
func (c *cursor) take(n int) []byte {
	end := 0
	for line := range bytes.Lines(c.rest) {
		if n == 0 {
			break
		}
		end, n = end+len(line), n-1
	}
	text := c.rest[:end]
	c.rest = c.rest[end:]
	return text
}

func (l *layout) groups(hunks []hunk.Hunk) []group {
	var groups []group
	for _, h := range hunks {
		groups = l.appendGap(groups, h.OldStart-l.old.line, h.Heading)
		var rows []row
		for _, b := range render.Blocks(h) {
			if b.Changed {
				rows = append(rows, l.changedRows(b)...)
			} else {
				n := lineCount([]byte(b.Old))
				rows = append(rows, l.equalRows(l.old.take(n), l.new.take(n))...)
			}
		}
		groups = append(groups, group{Rows: rows})
	}
	return l.appendGap(groups, math.MaxInt, "")
}

func lineCount(text []byte) int { return hunk.Run{Text: text}.Len() }

// appendGap appends the next n lines, which are unchanged.
func (l *layout) appendGap(groups []group, n int, heading string) []group {
	old, new := l.old.take(n), l.new.take(n)
	if n = lineCount(old); n == 0 {
		return groups
	}
	if n < minFold {
		return append(groups, group{Rows: l.equalRows(old, new)})
	}
	g := group{Fold: render.Plural(n, "unchanged line"), Heading: render.Escape(heading)}
	// Markup outweighs short lines.
	if size := len(old) + n*16; size <= *l.foldRoom {
		*l.foldRoom -= size
		g.Rows = l.equalRows(old, new)
	} else {
		l.old.line, l.new.line = l.old.line+n, l.new.line+n
	}
	return append(groups, g)
}

func (l *layout) equalRows(old, new []byte) []row {
	var rows []row
	other := cursor{rest: new}
	for line := range bytes.Lines(old) {
		rows = append(rows, row{
			l.old.cell("", []render.Piece{{Text: string(line)}}),
			l.new.cell("", []render.Piece{{Text: string(other.take(1))}}),
		})
	}
	return rows
}

// changedRows puts lines that resemble each other side by side, and pairs the
// rest in order.
func (l *layout) changedRows(b render.Segment) []row {
	deleted, inserted := l.options.Highlight(b.Old, b.New)
	l.old.take(len(deleted))
	l.new.take(len(inserted))
	var rows []row
	x, y := 0, 0
	pairUpTo := func(toX, toY int) {
		for x < toX || y < toY {
			var r row
			if x < toX {
				r.Old, x = l.old.cell("del", deleted[x].Pieces), x+1
			}
			if y < toY {
				r.New, y = l.new.cell("ins", inserted[y].Pieces), y+1
			}
			rows = append(rows, r)
		}
	}
	for i, line := range deleted {
		if j := line.Partner; line.Shared > 0 && j >= y && j < len(inserted) && inserted[j].Partner == i {
			pairUpTo(i, j)
			pairUpTo(i+1, j+1)
		}
	}
	pairUpTo(len(deleted), len(inserted))
	return rows
}

// cell returns the cell for the next line, which consists of pieces.
func (c *cursor) cell(class string, pieces []render.Piece) cell {
	c.line++
	last := &pieces[len(pieces)-1]
	noNewline := class != "" && !strings.HasSuffix(last.Text, "\n")
	last.Text, _ = render.CutLineEnd(last.Text)
	for i, p := range pieces {
		pieces[i].Text = render.Escape(p.Text)
	}
	return cell{c.line, class, pieces, noNewline}
}
