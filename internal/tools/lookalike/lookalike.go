// Package lookalike draws files of stanzas that look alike, with a change to one of
// them and a drifted copy, for which the right result is known. [Draw] fills in a
// format, and [DrawFrom] takes a list of stanzas from a real file.
//
// The result follows from the text: each stanza has its name written in it, names
// never change, and no copy both loses and gains a stanza, which could be a rename.
package lookalike

import (
	_ "embed"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/txtar"
)

//go:embed formats.txtar
var archive []byte

var (
	formats = txtar.Parse(archive).Files
	value   = regexp.MustCompile(`{{(.*?)}}`)
	names   = strings.Fields("auth cart db1 db10 edge-cache gallery job_queue metrics payroll search uploads wiki")
)

// A Case is a change from Old to New that is to be made to Target.
type Case struct {
	Old, New, Target string
	// Change and Drift say in a word or two how New and Target of a real file were made.
	Change, Drift string
	// Right holds the results that are right. If it is empty, only a refusal is.
	Right []string
	// Made says that Target lacks what the change removes, so that leaving it alone is right too.
	Made bool
}

// nameMark stands for the name of a stanza in its lines.
const nameMark = "\x00"

// A file is a format, filled in.
type file struct {
	head, tail string
	rows       []string
	order      []string            // the names of its stanzas
	lines      map[string][]string // for each name a line for each row, which may be empty
}

// forms returns what a row can be, with the mark for the name left in it.
func (f file) forms(row int) (forms []string) {
	text := f.rows[row]
	if optional, ok := strings.CutPrefix(text, "?"); ok {
		return []string{"", optional}
	}
	choice := value.FindStringSubmatch(text)
	if choice == nil {
		return []string{text}
	}
	for form := range strings.SplitSeq(choice[1], "|") {
		forms = append(forms, strings.Replace(text, choice[0], form, 1))
	}
	return forms
}

func (f file) String() string {
	var b strings.Builder
	for _, name := range f.order {
		b.WriteString(strings.ReplaceAll(strings.Join(f.lines[name], ""), nameMark, name))
	}
	return f.head + b.String() + f.tail
}

// with returns f with a stanza at some position, wherever it was before.
func (f file) with(name string, at int, lines []string) file {
	f = f.without(name)
	f.order, f.lines = slices.Insert(f.order, min(at, len(f.order)), name), maps.Clone(f.lines)
	f.lines[name] = lines
	return f
}

func (f file) without(name string) file {
	f.order = slices.DeleteFunc(slices.Clone(f.order), func(n string) bool { return n == name })
	return f
}

// set returns f with one line of a stanza changed.
func (f file) set(name string, row int, line string) file {
	lines := slices.Clone(f.lines[name])
	lines[row] = line
	return f.with(name, slices.Index(f.order, name), lines)
}

type dice struct{ *rand.Rand }

func (d dice) pick(from []string) string { return from[d.IntN(len(from))] }

// edit draws another form for a row of a stanza, other than row not.
func (d dice) edit(f file, name string, not int) (row int, line string) {
	for {
		row = d.IntN(len(f.rows))
		if line = d.pick(f.forms(row)); row != not && line != f.lines[name][row] {
			return row, line
		}
	}
}

// file draws a file of two to seven stanzas. Most of their lines are those of the first.
func (d dice) file(format string, names []string) file {
	parts := strings.Split(format, "%%\n")
	f := file{head: parts[0], rows: slices.Collect(strings.Lines(strings.ReplaceAll(parts[1], "NAME", nameMark))), tail: parts[2], lines: map[string][]string{}}
	for _, name := range names[:2+d.IntN(6)] {
		f.order, f.lines[name] = append(f.order, name), make([]string, len(f.rows))
		for row := range f.rows {
			if f.lines[name][row] = f.lines[names[0]][row]; name == names[0] || d.IntN(3) == 0 {
				f.lines[name][row] = d.pick(f.forms(row))
			}
		}
	}
	return f
}

// Draw returns case number n of a seed.
func Draw(seed, n uint64) Case {
	d := dice{rand.New(rand.NewPCG(seed, n))}
	format, free := formats[n%uint64(len(formats))], slices.Clone(names)
	d.Shuffle(len(free), func(i, j int) { free[i], free[j] = free[j], free[i] })
	old := d.file(string(format.Data), free)
	own, added, twin := d.pick(old.order), free[len(free)-1], free[len(free)-2]
	row, line := d.edit(old, own, -1)
	new, addsStanza := old.set(own, row, line), d.IntN(8) == 0
	if addsStanza {
		new = old.with(added, slices.Index(old.order, own)+1, old.lines[own])
	}

	target, refused := old, false
	other, at := d.pick(old.without(own).order), d.IntN(len(old.order)+1)
	switch kind := d.IntN(9); {
	case kind == 1:
		target.head += strings.Repeat("\n", 1+d.IntN(12))
	case kind == 2:
		target = old.with(twin, at, old.lines[d.pick(old.order)])
	case kind == 3:
		target = old.without(other)
	case kind == 4:
		target = old.with(other, at, old.lines[other])
	case kind == 5 || kind == 6:
		name := []string{own, other}[kind-5]
		row, line := d.edit(old, name, row)
		target = old.set(name, row, line)
	case addsStanza || line == "":
	case kind == 7:
		target, refused = old.without(own), true
	case kind == 8 && len(old.forms(row)) > 2:
		third := slices.DeleteFunc(old.forms(row), func(s string) bool { return s == line || s == old.lines[own][row] })
		target, refused = old.set(own, row, third[0]), true
	}

	c := Case{Old: old.String(), New: new.String(), Target: target.String()}
	if addsStanza {
		for at := range len(target.order) + 1 {
			c.Right = append(c.Right, target.with(added, at, old.lines[own]).String())
		}
	} else if !refused {
		c.Right = []string{target.set(own, row, line).String()}
	}
	return c
}
