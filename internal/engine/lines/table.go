package lines

import "slices"

// A Table is a text that is cut into lines, for those who go to them by number.
type Table struct {
	Data   []byte
	Starts []int // of each line, and then len(Data)
}

// NewTable cuts data into lines.
func NewTable(data []byte) *Table {
	t := new(Table)
	t.Cut(data)
	return t
}

// Cut makes t the table of data, in the memory that it has if that will do.
func (t *Table) Cut(data []byte) {
	starts := append(slices.Grow(t.Starts[:0], Count(data)+1), 0)
	for at := 0; at < len(data); starts = append(starts, at) {
		at = Next(data, at)
	}
	t.Data, t.Starts = data, starts
}

// Len returns the number of lines.
func (t *Table) Len() int { return len(t.Starts) - 1 }

// Line returns line i with its line end.
func (t *Table) Line(i int) []byte { return t.Data[t.Starts[i]:t.Starts[i+1]] }

// Lines returns the lines from one up to another.
func (t *Table) Lines(from, to int) []byte { return t.Data[t.Starts[from]:t.Starts[to]] }
