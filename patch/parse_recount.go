package patch

import (
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/patch/internal/transport"
)

// recount returns the true counts of the hunk h, whose body starts at the
// current line, and moves h by what the hunks before it really add.
func (p *parser) recount(h *hunk.Hunk, statedOld, statedNew int) (old, new int) {
	if n := len(p.file.Hunks); n > 0 {
		last := p.file.Hunks[n-1]
		h.NewStart = max(0, h.OldStart+last.NewStart+last.NewLen()-last.OldStart-last.OldLen())
	}
	if countsHold(p.s, statedOld, statedNew) {
		return statedOld, statedNew
	}
	s, blanks, trailing := p.s, 0, 0
	for ; s.Has(`\`) || !endsBody(&s) || s.Has(" "); s.Next() {
		op, _ := unifiedOp(s.Line())
		switch {
		case s.Has(`\`):
		case len(s.Line()) == 0:
			blanks++ // context only if more of the hunk follows
		case op == hunk.Equal:
			old, new, trailing, blanks = old+blanks+1, new+blanks+1, trailing+blanks+1, 0
		case op == hunk.Delete:
			old, new, trailing, blanks = old+blanks+1, new+blanks, 0, 0
		default:
			old, new, trailing, blanks = old+blanks, new+blanks+1, 0, 0
		}
	}
	if blanks > 0 {
		// Keep as many as the context needs, lest the hunk seem to end its file.
		blanks = max(0, min(blanks, statedOld-old, usualContext-trailing))
	}
	if s.Done() && old+blanks < statedOld && trailing+blanks < usualContext {
		p.file.Source.Cut = true
	}
	return old + blanks, new + blanks
}

// countsHold reports whether the body at s has just the stated lines.
func countsHold(s transport.Scanner, old, new int) bool {
	seenContext := false
	for ; old > 0 || new > 0 || s.Has(`\`); s.Next() {
		if s.Has(`\`) {
			continue
		}
		op, ok := unifiedOp(s.Line())
		if op != hunk.Insert {
			old--
		}
		if op != hunk.Delete {
			new--
		}
		if !ok || old < 0 || new < 0 || endsDiff(&s, old, new, seenContext) {
			return false
		}
		seenContext = seenContext || op == hunk.Equal
	}
	at, kind := surplusAt(s)
	return kind == noSurplus || kind == maybeSurplus && isBullet(at.Line())
}

// endsDiff reports whether the line at s, after which a hunk would lack some
// old and new lines, is more likely the start of what follows the diff.
// Without context, a sound hunk can end in lines that look like a header.
func endsDiff(s *transport.Scanner, old, new int, seenContext bool) bool {
	if atUnified(s) {
		return peekHeader(*peekHeader(*s)).Has("@@ -") && seenContext
	}
	if old > 0 || new > 0 || string(s.Line()) != "-- " {
		return false
	}
	next := peekHeader(*s)
	return !next.Done() && !next.Has("@@") && !next.Has("-- ") && !next.Has(`\`) && !startsDiff(*next)
}
