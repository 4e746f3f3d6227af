package lookalike

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// A realDraw makes a case of a list of stanzas in a real file.
type realDraw struct {
	dice
	old      file
	nameRows map[string]int
	// own is the stanza that the patch is about, and row the row of it that changes, or -1.
	own string
	row int
}

// DrawFrom returns case number n of a seed, made from a list of stanzas in a real file.
// It fails if the file has no such list, or if the draw makes no sense for it.
func DrawFrom(text string, seed, n uint64) (c Case, ok bool) {
	d := realDraw{dice: dice{rand.New(rand.NewPCG(seed, n))}, row: -1}
	lines := slices.Collect(strings.Lines(text))
	found := lists(lines)
	if len(found) == 0 || !strings.HasSuffix(text, "\n") || strings.Contains(text, nameMark) {
		return c, false
	}
	const most = 40 // stanzas
	edges := found[d.IntN(len(found))]
	edges = edges[d.IntN(max(len(edges)-most, 1)):]
	if d.old, d.nameRows, ok = realFile(lines, edges[:min(len(edges), most+1)]); !ok {
		return c, false
	}
	d.own = d.pick(d.old.order)
	what, change := d.change()
	if change == nil {
		return c, false
	}
	c = Case{Old: text, New: change(d.old)[0].String()}
	how, target := d.drift(what)
	c.Change, c.Drift, c.Target = what, how, target.String()
	switch {
	case how == "own removed":
		c.Made = what == "delete" || what == "remove stanza"
	case how == "own value edited", how == "edited nearby" && what == "remove stanza":
	default:
		for _, f := range change(target) {
			c.Right = append(c.Right, f.String())
		}
		ok = len(c.Right) > 0
	}
	return c, ok && c.New != c.Old && (how == "none") == (c.Target == c.Old) && !slices.Contains(c.Right, c.Target)
}

// change draws the change of the patch. It returns the right results for any version of the file.
func (d *realDraw) change() (what string, change func(file) []file) {
	at := slices.Index(d.old.order, d.own)
	switch lot := d.IntN(12); lot {
	case 0:
		name := d.newName(d.own, 1)
		return "add stanza", func(f file) (right []file) {
			for n := range len(f.order) + 1 {
				right = append(right, f.with(name, (at+1+n)%(len(f.order)+1), d.old.lines[d.own]))
			}
			return right
		}
	case 1:
		return "remove stanza", func(f file) []file { return []file{f.without(d.own)} }
	case 2:
		next := d.old.order[(at+1)%len(d.old.order)]
		_, row, line := d.edit(d.own)
		_, nextRow, nextLine := d.edit(next)
		if d.row = row; row < 0 || nextRow < 0 {
			return "", nil
		}
		return "two stanzas", func(f file) []file {
			if !slices.Contains(f.order, next) || !slices.Equal(f.lines[next], d.old.lines[next]) {
				return nil
			}
			return []file{f.set(d.own, row, line).set(next, nextRow, nextLine)}
		}
	}
	what, row, line := d.edit(d.own)
	if d.row = row; row < 0 {
		return "", nil
	}
	return what, func(f file) []file { return []file{f.set(d.own, row, line)} }
}

// drift draws the target. It is the old file if the lot makes no sense for the change.
func (d *realDraw) drift(change string) (how string, target file) {
	f := d.old
	// The neighbours are the siblings that matter most.
	at, others := slices.Index(f.order, d.own), f.without(d.own).order
	near := func(n int) int { return min(max(at+d.IntN(4)-2, 0), n) }
	other := others[near(len(others)-1)]
	edited := func(name string) file {
		if _, row, line := d.edit(name); row >= 0 {
			return f.set(name, row, line)
		}
		return f
	}
	switch d.IntN(9) {
	case 0:
		return "none", f
	case 1:
		f.head = strings.Repeat("# local\n", 1+d.IntN(12)) + f.head
		return "comments", f
	case 2:
		source := d.pick([]string{d.own, other, d.pick(others)})
		return "sibling added", f.with(d.newName(source, 2), near(len(f.order))+d.IntN(2), f.lines[source])
	case 3:
		return "sibling removed", f.without(other)
	case 4:
		name := d.pick([]string{d.own, other, other})
		return "reordered", f.with(name, d.IntN(len(f.order)), f.lines[name])
	case 5:
		return "edited nearby", edited(d.own)
	case 6:
		return "sibling edited", edited(other)
	case 7:
		if change != "add stanza" {
			return "own removed", f.without(d.own)
		}
	case 8:
		if change == "set" {
			return "own value edited", f.set(d.own, d.row, replaceWord(f.lines[d.own][d.row], -1, "local"))
		}
	}
	return "", f
}

// edit draws another line for a row of a stanza, other than the row of the patch. The row
// is -1 if it finds none.
func (d *realDraw) edit(name string) (what string, row int, line string) {
	rows := d.old.lines[name]
	settings := d.settings(name)
	if len(settings) == 0 {
		return "", -1, ""
	}
	row = settings[d.IntN(len(settings))]
	switch d.IntN(4) {
	case 0:
		what = "delete"
	case 1:
		has := func(line string) bool {
			return slices.ContainsFunc(rows, func(own string) bool { return key(own) == key(line) })
		}
		what, line = "insert", d.borrow(func(l string) bool { return indent(l) == indent(rows[row]) && !has(l) })
		if line == "" {
			line = replaceWord(rows[row], 0, d.pick(names))
		}
		row++
	default:
		what, line = "set", d.borrow(func(l string) bool { return key(l) == key(rows[row]) && l != rows[row] && !slices.Contains(rows, l) })
		if line == "" {
			line = replaceWord(rows[row], -1, strconv.Itoa(100+d.IntN(900)))
		}
	}
	if name == d.own && row == d.row {
		return "", -1, ""
	}
	return what, row, line
}

// settings returns the rows of a stanza that hold a value and open no block.
func (d *realDraw) settings(name string) (rows []int) {
	lines := d.old.lines[name]
	for row, line := range lines {
		if row != d.nameRows[name] && isSetting(line) && !closer.MatchString(line) && !opens(lines, row) && !strings.Contains(line, nameMark) {
			rows = append(rows, row)
		}
	}
	return rows
}

// borrow draws a good setting of any stanza, or returns "".
func (d *realDraw) borrow(good func(line string) bool) string {
	found := map[string]bool{}
	for _, name := range d.old.order {
		for _, row := range d.settings(name) {
			if line := d.old.lines[name][row]; good(line) {
				found[line] = true
			}
		}
	}
	if len(found) == 0 {
		return ""
	}
	return d.pick(slices.Sorted(maps.Keys(found)))
}

// newName draws the nth name for a copy of a stanza.
func (d *realDraw) newName(source string, n int) string {
	if stem := strings.TrimRight(source, "0123456789"); stem != source || d.IntN(2) == 0 {
		return fmt.Sprint(stem, 700+n)
	}
	return names[len(names)-n]
}

// key returns a line up to the end of its first word.
func key(line string) string {
	if at := word.FindStringIndex(line); at != nil {
		return line[:at[1]]
	}
	return ""
}

// replaceWord replaces the first word of a line (0), or its last word outside of a closing tag (-1).
func replaceWord(line string, which int, with string) string {
	text, _, _ := strings.Cut(line, "</")
	words := word.FindAllStringIndex(text, -1)
	if len(words) == 0 {
		return line
	}
	at := words[(len(words)+which)%len(words)]
	return line[:at[0]] + with + line[at[1]:]
}
