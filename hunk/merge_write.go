package hunk

import (
	"bytes"
	"context"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/engine/marker"
)

// A mergeWriter builds the merged text as ours with some sections replaced.
type mergeWriter struct {
	*merger
	Merged
	copied spot // how far ours has been dealt with
	line   int  // the number of lines written
	// starts holds the offset in the merged text of each clean chunk and each conflict.
	cleanStarts, conflictStarts []int
}

func (m *merger) write(ctx context.Context) (*Merged, error) {
	size := len(m.texts[ourText])
	for _, r := range m.rewrites {
		if r.side == theirText {
			size += len(r.added)
		}
	}
	w := mergeWriter{merger: m, Merged: Merged{Text: make([]byte, 0, size)}}
	for _, s := range m.joinDoubles(m.sections()) {
		base, ours, theirs := m.span(s, baseText).Text, m.span(s, ourText).Text, m.span(s, theirText).Text
		switch {
		case bytes.Equal(theirs, base), bytes.Equal(theirs, ours):
			w.take(s, ours)
		case bytes.Equal(ours, base):
			w.take(s, theirs)
		default:
			parts, err := m.narrow(ctx, s)
			if err != nil {
				return nil, err
			}
			for _, part := range parts {
				w.mark(part)
			}
		}
	}
	w.Text = append(w.Text, m.texts[ourText][w.copied.at:]...)
	w.point(w.Clean, w.cleanStarts)
	w.point(w.Conflicts, w.conflictStarts)
	return &w.Merged, ctx.Err()
}

// point makes the chunks share memory with the merged text, which may have moved
// as it grew.
func (w *mergeWriter) point(chunks []Chunk, starts []int) {
	for i, start := range starts {
		end := start + len(chunks[i].Merged.Text)
		chunks[i].Merged.Text = w.Text[start:end:end]
	}
}

// replace writes ours up to a section, and then text in its stead.
func (w *mergeWriter) replace(s section, text []byte) (c Chunk, start int) {
	from := s.from[ourText]
	w.Text = append(w.Text, w.texts[ourText][w.copied.at:from.at]...)
	w.line += from.line - w.copied.line
	c, start = Chunk{w.span(s, baseText), w.span(s, ourText), w.span(s, theirText), Span{w.line, text}}, len(w.Text)
	w.Text, w.line, w.copied = append(w.Text, text...), w.line+lines.Count(text), s.to[ourText]
	return c, start
}

func (w *mergeWriter) take(s section, text []byte) {
	c, start := w.replace(s, text)
	w.Clean, w.cleanStarts = append(w.Clean, c), append(w.cleanStarts, start)
}

// mark writes a section as a conflict.
func (w *mergeWriter) mark(s section) {
	format := marker.Format{OursLabel: w.opts.OursLabel, BaseLabel: w.opts.BaseLabel, TheirsLabel: w.opts.TheirsLabel, ShowBase: w.opts.Style == Diff3Style}
	text := format.Conflict(w.span(s, ourText).Text, w.span(s, baseText).Text, w.span(s, theirText).Text, w.lineEnd(s))
	c, start := w.replace(s, text)
	w.Conflicts, w.conflictStarts = append(w.Conflicts, c), append(w.conflictStarts, start)
}

// lineEnd returns the end of our first line in a section, or of the nearest that
// has one. If ours has none at all, theirs decides, and then the base.
func (m *merger) lineEnd(s section) string {
	for _, i := range []int{ourText, theirText, baseText} {
		text := m.texts[i]
		upTo := text[:lines.Next(text, s.from[i].at)]
		if end := bytes.LastIndexByte(upTo, '\n'); end > 0 && upTo[end-1] == '\r' {
			return "\r\n"
		} else if end >= 0 {
			break
		}
	}
	return "\n"
}

// maxAgreed is the most lines on which the sides agree that stay inside a
// conflict. So few are easier to read there than between two sets of markers.
const maxAgreed = 3

// narrow returns the parts of a section in which ours and theirs differ.
func (m *merger) narrow(ctx context.Context, s section) ([]section, error) {
	if m.opts.Wide {
		return []section{s}, nil
	}
	s = m.trim(s)
	base, ours, theirs := m.span(s, baseText).Text, m.span(s, ourText).Text, m.span(s, theirText).Text
	if m.opts.Style == Diff3Style && len(base) > 0 {
		return []section{s}, nil // nothing tells which part each line of the base belongs to
	}
	differences, err := rewrites(ctx, ours, theirs, theirText)
	var parts []section
	var shift spot // of theirs against ours
	for _, d := range differences {
		from := s.from[ourText].plus(d.from)
		if len(parts) == 0 || from.line-parts[len(parts)-1].to[ourText].line > maxAgreed {
			part := s
			part.from[ourText], part.from[theirText] = from, s.from[theirText].plus(d.from).plus(shift)
			parts = append(parts, part)
		}
		end, last := d.from.plus(sizeOf(d.removed)), &parts[len(parts)-1]
		shift = shift.plus(sizeOf(d.added)).minus(sizeOf(d.removed))
		last.to[ourText], last.to[theirText] = s.from[ourText].plus(end), s.from[theirText].plus(end).plus(shift)
	}
	return parts, err
}

// trim takes off a section the lines that ours and theirs both start or end with.
// The base loses as many of them as it has there too.
func (m *merger) trim(s section) section {
	text := func(i int) []byte { return m.span(s, i).Text }
	head := text(ourText)[:lines.SharedHead(text(ourText), text(theirText))]
	for i := range s.from {
		s.from[i] = s.from[i].plus(sizeOf(head[:lines.SharedHead(head, text(i))]))
	}
	tail := text(ourText)[len(text(ourText))-lines.SharedTail(text(ourText), text(theirText)):]
	for i := range s.to {
		s.to[i] = s.to[i].minus(sizeOf(tail[len(tail)-lines.SharedTail(tail, text(i)):]))
	}
	return s
}
