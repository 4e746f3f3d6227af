package myers

// A Hunk is a group of nearby changes with the equal elements around them. It
// turns old[OldStart:OldEnd] into new[NewStart:NewEnd].
type Hunk struct {
	OldStart, OldEnd int
	NewStart, NewEnd int
	// Edits cover just those ranges. Their positions are in the whole sequences.
	Edits Script
}

// Hunks groups the changes of s, with up to context equal elements before and
// after each. As in diff -u, changes share a hunk if their context would touch.
// A negative context counts as 0. There are no hunks if nothing changes.
func (s Script) Hunks(context int) []Hunk {
	context = max(context, 0)
	var hunks []Hunk
	for first := 0; first < len(s); first++ {
		if s[first].Op == Equal {
			continue
		}
		end := first + 1
		for end < len(s) && (s[end].Op != Equal || end+1 < len(s) && s[end].oldLen()-context <= context) {
			end++
		}
		hunks = append(hunks, s.hunk(first, end, context))
		first = end
	}
	return hunks
}

// hunk returns s[first:end] with context from the equal edits on either side.
func (s Script) hunk(first, end, context int) Hunk {
	edits := make(Script, 0, end-first+2)
	if first > 0 && context > 0 {
		e := s[first-1]
		n := min(context, e.oldLen())
		edits = append(edits, Edit{Equal, e.OldEnd - n, e.OldEnd, e.NewEnd - n, e.NewEnd})
	}
	edits = append(edits, s[first:end]...)
	if end < len(s) && context > 0 {
		e := s[end]
		n := min(context, e.oldLen())
		edits = append(edits, Edit{Equal, e.OldStart, e.OldStart + n, e.NewStart, e.NewStart + n})
	}
	top, bottom := edits[0], edits[len(edits)-1]
	return Hunk{top.OldStart, bottom.OldEnd, top.NewStart, bottom.NewEnd, edits}
}

func (e Edit) oldLen() int { return e.OldEnd - e.OldStart }
