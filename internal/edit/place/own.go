package place

import (
	"slices"

	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// restsOnNeighbours reports whether most of the context that is of one stanza with the changes
// is not with a fit. The lines of the next stanza follow any stanza that comes to stand before it.
func (s *search) restsOnNeighbours(at *place, f *fit) bool {
	k := s.blocks[0]
	block := s.bothSides(&s.parts[k])
	depth := stanza.Depth(slices.Values(block))
	if f.fuzz == 0 || len(s.blocks) > 1 || !allWordy(block) || s.opts.Fuzz > DefaultFuzz || at.title != nil && s.parts[at.title.part].changed {
		return false
	}
	inside := func(line []byte) bool { return stanza.Wordy(line) && stanza.Indent(line) >= depth }
	if at.named && at.stanza.Name < f.blocks[0] && !slices.ContainsFunc(s.between(at.stanza.Name+1, f.blocks[0]), func(l []byte) bool { return !inside(l) }) {
		return false
	}
	held, lost, edge := 0, 0, false
	for _, step := range []int{-1, +1} {
		for n := k + step; 0 <= n && n < len(s.parts) && !s.parts[n].end; n += step {
			line := s.lines(&s.parts[n], oldSide)[0]
			if !inside(line) && (step > 0 || !stanza.Wordy(line)) {
				edge = edge || step > 0
				break
			}
			i, found := at.find(n)
			if found && !slices.ContainsFunc(s.between(min(at.anchors[i].line+1, f.end), max(at.anchors[i].line, f.blocks[0])), func(l []byte) bool { return !inside(l) }) {
				held++
			} else {
				lost++
			}
			if !inside(line) {
				break
			}
		}
	}
	return edge && lost >= 2 && lost > held
}

func (s *search) between(from, to int) (lines [][]byte) {
	for i := from; i < to; i++ {
		lines = append(lines, s.Line(i))
	}
	return lines
}
