package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// A heading is the text after a hunk's "@@", as the file shows it.
type heading struct {
	text   []byte
	copies []int // the lines that it may have been taken from
	// upTo is where an earlier hunk with the same heading has ended.
	upTo int
}

// rare reports whether the heading can be a name.
func (h *heading) rare() bool { return len(h.copies) <= 2 }

// A standing is how a place stands to the hunk's heading.
type standing uint8

const (
	unknown   standing = iota // there is none, or it says nothing about the changes
	underHead                 // in the block or stanza of the heading
	headGone                  // the file lacks the function that the heading declares
	elsewhere                 // in another block
)

// diff -p cuts a heading to 40 bytes and git to 80, and both trim what is left.
const shortCut, longCut, trimmed = 40, 80, 4

// isHeading reports whether a heading may have been taken from a trimmed line.
func isHeading(line, heading []byte) bool {
	mayBeCut := uint(shortCut-len(heading)) <= trimmed || uint(longCut-len(heading)) <= trimmed
	return bytes.HasPrefix(line, heading) && (mayBeCut || len(line) == len(heading))
}

func headingKey(line []byte) []byte { return line[:min(len(line), shortCut-trimmed)] }

// headingLines returns, for each heading of the hunks, the lines that it may have
// been taken from.
func headingLines(t *match.Text, hunks []hunk.Hunk) map[string][]int {
	alike := map[string][]int{}
	for _, h := range hunks {
		if heading := bytes.TrimSpace([]byte(h.Heading)); len(heading) > 0 {
			alike[string(headingKey(heading))] = nil
		}
	}
	for i := 0; len(alike) > 0 && i < t.Len(); i++ {
		key := headingKey(bytes.TrimSpace(t.Line(i)))
		if lines, ok := alike[string(key)]; ok {
			alike[string(key)] = append(lines, i)
		}
	}
	found := map[string][]int{}
	for _, h := range hunks {
		heading := bytes.TrimSpace([]byte(h.Heading))
		if _, done := found[string(heading)]; done {
			continue
		}
		var whole, cut []int
		for _, i := range alike[string(headingKey(heading))] {
			if line := bytes.TrimSpace(t.Line(i)); bytes.Equal(line, heading) {
				whole = append(whole, i)
			} else if isHeading(line, heading) {
				cut = append(cut, i)
			}
		}
		if found[string(heading)] = whole; whole == nil {
			found[string(heading)] = cut
		}
	}
	return found
}

// weighHeading counts the heading as one more line above the hunk.
func (s *search) weighHeading(at *place) {
	line := s.findHeading(at)
	if line >= 0 {
		at.weight += commonLine + rarity(len(s.copies))
	} else if len(s.copies) == 0 {
		at.lacks += commonLine + rareLine
	}
	if at.under == elsewhere && !s.opts.Nearest {
		at.weight -= astray
	}
	if line >= 0 && s.rare() && isHeading(bytes.TrimSpace(s.Line(line)), s.text) && s.names(line, nil, at, 1) {
		at.under = underHead
		at.stanza, at.named = stanza.Named(s, line, nil)
	}
}

// findHeading walks up from a place to the heading, and returns its line. It returns
// -1 if it first meets a line that stands in for the heading.
func (s *search) findHeading(at *place) int {
	if len(s.copies) <= 1 && slices.ContainsFunc(s.parts, s.repeatsHeading) {
		// mkpatch repeats a line of the context to say that it is the name.
		if i := slices.IndexFunc(at.anchors, func(a anchor) bool { return slices.Contains(s.copies, a.line) }); i >= 0 {
			if st, named := stanza.Named(s, s.copies[0], nil); !named || st.Holds(at.from, at.to) {
				at.under = underHead
				return s.copies[0]
			}
		}
		at.foreign = s.text
		return -1
	}
	own, depth, block, gone := s.text, 0, len(functionName(s.text)) > 0, len(s.copies) == 0
	if !gone {
		i, _ := slices.BinarySearch(s.copies, at.start)
		line := s.copies[max(i-1, 0)]
		own, depth = s.Line(line), stanza.Indent(s.Line(line))
		block = stanza.Opens(s, line) && stanza.Ends(own, depth)
	} else if block {
		at.under = headGone
	}
	// A hunk may start in one block and make its changes after the end of it.
	old := s.sides[oldSide]
	inside := !slices.ContainsFunc(old.Lines[:old.Lead()], func(line []byte) bool { return stanza.Ends(line, depth) })
	for i := min(at.start, s.Len()) - 1; i >= max(at.start-maxHeading, 0); i-- {
		line := s.Line(i)
		if gone {
			line = bytes.TrimSpace(line) // A heading does not say how deep it stood.
		}
		_, found := slices.BinarySearch(s.copies, i)
		switch alike := s.rare() && stanza.Alike(own, line); {
		case found || i < s.upTo || gone && s.redeclares(i):
			at.under = standing(btoi(inside))
			return i
		case gone && (at.distinct || at.lacks < punctuation) && s.renames(i):
			at.under = unknown
			return -1
		case alike && s.names(i, own, at, 0):
			at.foreign = s.text
			return -1
		case alike && !gone && s.isName(i):
			return -1 // The changes are in the next stanza, and this is their neighbour.
		case !block || !stanza.Ends(s.Line(i), depth):
		case bytes.TrimSpace(line)[0] == '}':
			inside = false
		default:
			if inside && len(s.copies) <= 1 && stanza.Opens(s, i) {
				at.under = elsewhere
			}
			return -1
		}
	}
	return -1
}

func (s *search) repeatsHeading(p part) bool {
	return !p.changed && !p.end && bytes.Equal(bytes.TrimSpace(s.lines(&p, oldSide)[0]), s.text)
}

func (s *search) isName(i int) bool {
	_, ok := stanza.Named(s, i, nil)
	return ok
}

// redeclares reports whether line i declares the heading's function, with other types.
func (s *search) redeclares(i int) bool {
	line, name := s.Line(i), functionName(s.text)
	if len(name) == 0 || !stanza.StartsName(line[0]) || !bytes.Equal(name, functionName(line)) || bytes.ContainsAny(line, `"'`) {
		return false
	}
	// In TEST(Cart, Empty) the name is within the parentheses.
	for k := max(i-stanza.Reach, 0); k < min(i+stanza.Reach, s.Len()); k++ {
		if other := s.Line(k); k != i && stanza.StartsName(other[0]) && bytes.Equal(name, functionName(other)) && stanza.Opens(s, k) {
			return !stanza.Alike(s.text, line)
		}
	}
	return true
}

// renames reports whether line i declares a function whose name is that in the
// heading with a word added or taken out, as "erofs_init_inode" is for "init_inode".
// With another ending, as in "test_login_fails", it is rather a sibling.
func (s *search) renames(i int) bool {
	const shortest = 8
	a, b := functionName(s.text), functionName(s.Line(i))
	n := min(len(a), len(b))
	return n >= shortest && stanza.StartsName(s.Line(i)[0]) && shared(a, b) == n && !bytes.HasPrefix(a, b) && !bytes.HasPrefix(b, a) &&
		bytes.Count(a, []byte("_")) != bytes.Count(b, []byte("_"))
}

// functionName returns the first word that a parenthesis or bracket follows at once.
func functionName(line []byte) []byte {
	start := 0
	for i, c := range line {
		switch {
		case (c == '(' || c == '[') && i > start:
			return line[start:i]
		case c != '_' && !stanza.Wordy(line[i:i+1]):
			start = i + 1
		}
	}
	return nil
}
