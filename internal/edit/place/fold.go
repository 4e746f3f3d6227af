package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
)

var (
	lf   = []byte("\n")
	crlf = []byte("\r\n")
	cr   = []byte("\r")
	bom  = []byte("\xef\xbb\xbf")
)

// A fold is a set of differences between two lines that are overlooked.
type fold uint8

const (
	foldNewline fold = 1 << iota // the "\n", which a last line may lack
	foldCR                       // a CR at the end of the line
	foldSpace                    // the length of a run of blanks, and blanks at the end
)

// key returns what is compared of a line.
func (f fold) key(line []byte) []byte {
	if f == 0 {
		return line
	}
	line = bytes.TrimSuffix(line, lf)
	if f&foldCR != 0 {
		line = bytes.TrimSuffix(line, cr)
	}
	if f&foldSpace != 0 {
		line = squeeze(line)
	}
	return line
}

func (f fold) equal(a, b []byte) bool { return bytes.Equal(f.key(a), f.key(b)) }

// squeeze turns each run of blanks into one space, and drops the one at the end.
func squeeze(line []byte) []byte {
	out := make([]byte, 0, len(line))
	blank := false
	for _, c := range line {
		if c == ' ' || c == '\t' {
			blank = true
			continue
		}
		if blank {
			out = append(out, ' ')
		}
		out, blank = append(out, c), false
	}
	return out
}

// ending returns the line end of a line, or nil.
func ending(line []byte) []byte {
	switch {
	case bytes.HasSuffix(line, crlf):
		return crlf
	case bytes.HasSuffix(line, lf):
		return lf
	}
	return nil
}

// WithEnding returns s with eol as the end of every line that has one.
func WithEnding(s, eol []byte) []byte {
	out := make([]byte, 0, len(s))
	for line := range bytes.Lines(s) {
		if end := ending(line); end != nil {
			out = append(append(out, line[:len(line)-len(end)]...), eol...)
		} else {
			out = append(out, line...)
		}
	}
	return out
}

// SameText reports whether a and b differ at most in line ends and in a
// byte-order mark.
func SameText(a, b []byte) bool {
	plain := func(s []byte) []byte { return WithEnding(bytes.TrimPrefix(s, bom), lf) }
	return bytes.Equal(a, b) || bytes.Equal(plain(a), plain(b))
}

// changesEndings reports whether a hunk takes out a line and puts it back with
// another line end. Such a patch means its CRs.
func changesEndings(h hunk.Hunk) bool {
	removed := map[string]int{} // line without its end -> set of the ends' lengths
	for _, op := range []hunk.Op{hunk.Delete, hunk.Insert} {
		for _, r := range h.Runs {
			if r.Op != op {
				continue
			}
			for line := range bytes.Lines(r.Text) {
				n := len(ending(line))
				body := string(line[:len(line)-n])
				switch {
				case n == 0:
				case op == hunk.Delete:
					removed[body] |= 1 << n
				case removed[body] != 0 && removed[body]&(1<<n) == 0:
					return true
				}
			}
		}
	}
	return false
}

// withoutMark returns the hunks with the byte-order mark taken off the first
// line of both sides. It fails if they add or remove the mark.
func withoutMark(hunks []hunk.Hunk) (_ []hunk.Hunk, ok bool) {
	if len(hunks) == 0 || hunks[0].OldStart > 0 {
		return hunks, true
	}
	runs := hunks[0].Runs
	firstOld := slices.IndexFunc(runs, func(r hunk.Run) bool { return r.Op != hunk.Insert })
	firstNew := slices.IndexFunc(runs, func(r hunk.Run) bool { return r.Op != hunk.Delete })
	marked := func(i int) bool { return i >= 0 && bytes.HasPrefix(runs[i].Text, bom) }
	if marked(firstOld) != marked(firstNew) {
		return hunks, false
	}
	if !marked(firstOld) {
		return hunks, true
	}
	hunks = slices.Clone(hunks)
	hunks[0].Runs = slices.Clone(runs)
	for _, i := range []int{firstOld, firstNew} {
		hunks[0].Runs[i].Text = runs[i].Text[len(bom):]
	}
	return hunks, true
}
