package stanza

import (
	"bytes"
	"iter"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// HandedOver is for a change that adds or removes text in place of the lines from one up to another.
// If that text ends the block that it starts in, and opens a sibling, the lines after it pass from
// one block to the other:
//
//	 web:
//	+  port: 80
//	+worker:
//	   image: app    <- was web's, and is now worker's
//
// HandedOver returns where those lines end. That is at line to if there are none.
func HandedOver(t *lines.Table, from, to int, text iter.Seq[[]byte]) (end int) {
	var next [][]byte // the lines of the block that the text opens last
	first, depth := -1, -1
	for line := range text {
		n := Indent(line)
		if Wordy(line) && (first < 0 || n < depth) {
			first, depth = max(first, n), n
		}
		if n >= 0 && n <= depth {
			next = next[:0]
		}
		if first >= 0 && len(next) < Reach {
			next = append(next, line)
		}
	}
	if first == depth {
		return to
	}
	end = to
	for i := range Parents(t, from, depth+1) {
		// Text that ends with the lines above it is a whole block, only cut at another line.
		if (bytes.Equal(t.Line(i), next[0]) || Alike(t.Line(i), next[0])) && !bytes.Equal(t.Lines(i, from), bytes.Join(next, nil)) {
			for end < min(to+Reach, t.Len()) && uint(Indent(t.Line(end))) > uint(depth) {
				end++
			}
		}
		break
	}
	return end
}
