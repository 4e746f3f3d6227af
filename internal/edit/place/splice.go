package place

import "bytes"

// intact checks a place that hashes found: the removed lines have to be there.
func (a *attempt) intact(f finding) bool {
	for k, b := range f.p.blocks {
		for i := b.from; i < b.to; i++ {
			if !a.fold.equal(f.p.lines[i], a.line(f.best.blocks[k]+i-b.from)) {
				return false
			}
		}
	}
	return true
}

// endings compares the line ends of a placed hunk with those of the text.
func (a *attempt) endings(f finding) (compared, differ bool) {
	for k, b := range f.p.blocks {
		for i := max(b.from-usualContext, 0); i < min(b.to+usualContext, len(f.p.lines)); i++ {
			line := f.best.blocks[k] + i - b.from
			if !a.holds(line, f.p.hashes[i]) {
				continue
			}
			if ours, theirs := ending(a.line(line)), ending(f.p.lines[i]); ours != nil && theirs != nil {
				compared, differ = true, differ || len(ours) != len(theirs)
			}
		}
	}
	return compared, differ
}

// endingAt returns the line end for lines that replace those from one line to
// another: that of the first of them, else of a neighbour, else nil.
func (t *text) endingAt(from, to int) []byte {
	order := []int{from - 1, from, from - 2}
	if from < to {
		order = []int{from, from - 1}
	}
	for _, i := range order {
		if 0 <= i && i < t.len() && ending(t.line(i)) != nil {
			return ending(t.line(i))
		}
	}
	return nil
}

// An edit replaces whole lines.
type edit struct {
	from, to int
	text     []byte
	// exact says that text ends the file as the patch means it to.
	exact bool
}

// edits returns what a placed hunk does. With adapt, the added lines end as
// their neighbours do.
func (a *attempt) edits(f finding, adapt bool) []edit {
	edits := make([]edit, len(f.p.blocks))
	for k, b := range f.p.blocks {
		e := edit{from: f.best.blocks[k], text: b.added, exact: f.p.oldOpen != f.p.newOpen}
		e.to = e.from + b.to - b.from
		if eol := a.endingAt(e.from, e.to); adapt && eol != nil {
			e.text = WithEnding(e.text, eol)
		}
		edits[k] = e
	}
	return edits
}

// splices turns edits into splices. The text keeps its final newline, or its
// lack of one, unless the last edit is exact.
func (t *text) splices(edits []edit) []Splice {
	eol := t.endingAt(t.len(), t.len())
	if eol == nil {
		eol = lf
	}
	var out []Splice
	for i, e := range edits {
		s := Splice{t.starts[e.from], t.starts[e.to], e.text}
		if e.to == t.len() && len(e.text) > 0 && t.len() > 0 {
			if e.from == e.to && open(t.data) && (i == 0 || edits[i-1].to < e.to) {
				s.Text = append(bytes.Clone(eol), s.Text...)
			}
			switch last := i == len(edits)-1; {
			case e.exact && last:
			case open(t.data) && last:
				s.Text = s.Text[:len(s.Text)-len(ending(s.Text))]
			case open(s.Text):
				s.Text = join(s.Text, eol)
			}
		}
		out = append(out, s)
	}
	return out
}
