package patch

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// fitsTwice reports whether the hunks from old to new might be applied a second
// time, forwards or backwards. It errs towards yes, which only costs a line.
func fitsTwice(hunks []hunk.Hunk, old, new []byte) bool {
	forward, backward := refit{hunks: hunks, skip: hunk.Insert}, refit{hunks: hunks, skip: hunk.Delete}
	return forward.anyInPlace(new) || backward.anyInPlace(old) || forward.allInOrder(new) || backward.allInOrder(old)
}

// A refit looks for one side of some hunks in the text of the other side.
type refit struct {
	hunks []hunk.Hunk
	skip  hunk.Op // the lines that are not on that side
	buf   []byte
}

// anyInPlace reports whether a hunk fits text at either line that it states.
func (r *refit) anyInPlace(text []byte) bool {
	atOld, atNew := lineWalker{rest: text}, lineWalker{rest: text}
	for _, h := range r.hunks {
		if r.fitsAt(h, atOld.seek(h.OldStart)) || r.fitsAt(h, atNew.seek(h.NewStart)) {
			return true
		}
	}
	return false
}

func (r *refit) fitsAt(h hunk.Hunk, text []byte) bool {
	changed := false
	for i, run := range h.Runs {
		if run.Op == r.skip {
			continue
		}
		// Once changed lines are seen to be there, fuzz may excuse what follows.
		if changed && i == len(h.Runs)-1 && run.Op == hunk.Equal {
			return true
		}
		changed = changed || run.Op != hunk.Equal
		var ok bool
		text, ok = bytes.CutPrefix(text, run.Text)
		if !ok || len(text) > 0 && !bytes.HasSuffix(run.Text, []byte{'\n'}) {
			return false
		}
	}
	return len(text) == 0 || contextExcess(h) <= 0
}

// allInOrder reports whether all hunks fit text in order, at any offset.
func (r *refit) allInOrder(text []byte) bool {
	for _, h := range r.hunks {
		size := r.size(h)
		if size > len(text) {
			return false
		}
		if size > probeSize && !r.mayFit(h, text, len(text)-size) {
			return false
		}
		end := endOfMatch(r.side(h, size), text, contextExcess(h))
		if end < 0 {
			return false
		}
		text = text[end:]
	}
	return true
}

func (r *refit) size(h hunk.Hunk) (n int) {
	for _, run := range h.Runs {
		if run.Op != r.skip {
			n += len(run.Text)
		}
	}
	return n
}

// probeSize is how much of a long hunk is looked for before all of it is copied.
const probeSize = 1024

// mayFit looks for the start of a long hunk and for its longest run, each within
// slack bytes of where the hunk has it.
func (r *refit) mayFit(h hunk.Hunk, text []byte, slack int) bool {
	var longest []byte
	longestAt, at := 0, 0
	for _, run := range h.Runs {
		if run.Op == r.skip {
			continue
		}
		if len(run.Text) > len(longest) {
			longest, longestAt = run.Text, at
		}
		at += len(run.Text)
	}
	holds := func(part []byte, at int) bool { return bytes.Contains(text[at:at+len(part)+slack], part) }
	return holds(r.side(h, probeSize)[1:], 0) && holds(longest, longestAt)
}

// side returns the first n bytes of the side of h, after a newline that makes
// them match whole lines only.
func (r *refit) side(h hunk.Hunk, n int) []byte {
	r.buf = append(slices.Grow(r.buf[:0], 1+n), '\n')
	for _, run := range h.Runs {
		if run.Op != r.skip {
			r.buf = append(r.buf, run.Text[:min(len(run.Text), 1+n-len(r.buf))]...)
		}
	}
	return r.buf
}

// endOfMatch returns where side, less its first byte, first ends in text, or -1.
func endOfMatch(side, text []byte, excess int) int {
	switch {
	case excess > 0 || side[len(side)-1] != '\n':
		if bytes.HasSuffix(text, side) || bytes.Equal(text, side[1:]) {
			return len(text)
		}
	case bytes.HasPrefix(text, side[1:]):
		return len(side) - 1
	case excess == 0:
		if i := bytes.Index(text, side); i >= 0 {
			return i + len(side)
		}
	}
	return -1
}

// contextExcess is how many more lines of context h has before than after its
// changes. More ties it to the end of the file, and fewer to the start.
func contextExcess(h hunk.Hunk) int {
	return contextLines(h.Runs[0]) - contextLines(h.Runs[len(h.Runs)-1])
}

func contextLines(r hunk.Run) int {
	if r.Op != hunk.Equal {
		return 0
	}
	return r.Len()
}

// A lineWalker moves forwards through a text.
type lineWalker struct {
	rest []byte
	line int
}

// seek returns the text from the given line on.
func (w *lineWalker) seek(line int) []byte {
	if line > w.line {
		w.rest, w.line = w.rest[lines.Skip(w.rest, 0, line-w.line):], line
	}
	return w.rest
}
