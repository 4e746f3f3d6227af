package match

import "slices"

// A Splice replaces the bytes from Start to End of a target with Text.
type Splice struct {
	Start, End int
	Text       []byte
}

// Size returns the length of data with the splices made.
func Size(data []byte, splices []Splice) int {
	size := len(data)
	for _, s := range splices {
		size += len(s.Text) - (s.End - s.Start)
	}
	return size
}

// Append appends data to dst with the splices made. They have to be in order
// and must not overlap.
func Append(dst, data []byte, splices []Splice) []byte {
	dst = slices.Grow(dst, Size(data, splices))
	at := 0
	for _, s := range splices {
		dst = append(append(dst, data[at:s.Start]...), s.Text...)
		at = s.End
	}
	return append(dst, data[at:]...)
}

// An Edit replaces the lines of a text from From up to To.
type Edit struct {
	From, To int
	Text     []byte
}

// Splices turns edits, which are in order, into splices. A line without a line end
// gets eol if another line now follows it.
func (t *Text) Splices(edits []Edit, eol []byte) []Splice {
	var out []Splice
	for _, e := range edits {
		s := Splice{t.Starts[e.From], t.Starts[e.To], e.Text}
		switch last := len(out) - 1; {
		case len(s.Text) == 0 && s.Start == s.End:
		case last >= 0 && out[last].End == s.Start:
			if out[last].End = s.End; len(s.Text) > 0 {
				out[last].Text = Join(Closed(out[last].Text, eol), s.Text)
			}
		case Open(t.Data[:s.Start]):
			out = append(out, Splice{s.Start, s.End, Join(eol, s.Text)})
		default:
			out = append(out, s)
		}
	}
	for i, s := range out {
		if s.End < len(t.Data) {
			out[i].Text = Closed(s.Text, eol)
		}
	}
	return out
}

// Parts returns the pieces that data consists of once the splices are made.
func Parts(data []byte, splices []Splice) [][]byte {
	parts, at := make([][]byte, 0, 2*len(splices)+1), 0
	for _, s := range splices {
		parts, at = append(parts, data[at:s.Start], s.Text), s.End
	}
	return append(parts, data[at:])
}
