package hunk

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/sys/parallel"
)

// A MarkerStyle is a way to mark a conflict.
type MarkerStyle uint8

// The styles, named as in git and GNU patch.
const (
	MergeStyle MarkerStyle = iota // our lines and theirs
	Diff3Style                    // also those of the base, between the two
)

// MergeOptions adjust [Merge]. Nil and the zero value give the defaults.
type MergeOptions struct {
	Style MarkerStyle
	// The labels follow the markers "<<<<<<<", "|||||||" and ">>>>>>>". Each is
	// one line, or empty.
	OursLabel, BaseLabel, TheirsLabel string
	// Wide leaves inside a conflict the lines on which both sides agree, as
	// diff3 -m does.
	Wide bool
}

// Merged is the result of [Merge].
type Merged struct {
	// Text is the merged text, with markers around each conflict.
	Text []byte
	// Conflicts are the chunks that the two sides changed in different ways.
	Conflicts []Chunk
	// Clean are the chunks that one side changed, or both alike.
	Clean []Chunk
}

// A Chunk is one place as it stands in each of the four texts of a merge. The
// Merged span of a conflict includes its markers. Where narrowing has cut a
// conflict in parts, each has the Base of the whole.
type Chunk struct{ Base, Ours, Theirs, Merged Span }

// A Span is a stretch of whole lines, which shares memory with its text.
type Span struct {
	Start int // the number of lines before it
	Text  []byte
}

// Merge joins the changes that turn base into ours with those that turn it into
// theirs. Changes conflict if they differ and no unchanged line stands between
// them. They also do if the one may have landed in a look-alike of the stanza
// that it was made in, because the other removes, adds or moves such stanzas.
//
// Lines are compared and kept byte for byte. Markers take the line end of the
// text around them, and a last line without one gets it only if a marker follows.
//
// It takes about as long as two calls of [Diff], and fails where that does, or
// for a label of several lines. A conflict is no error.
func Merge(ctx context.Context, base, ours, theirs []byte, opts *MergeOptions) (*Merged, error) {
	m := merger{texts: [3][]byte{baseText: base, ourText: ours, theirText: theirs}}
	if opts != nil {
		m.opts = *opts
	}
	if strings.ContainsAny(m.opts.OursLabel+m.opts.BaseLabel+m.opts.TheirsLabel, "\r\n") {
		return nil, errors.New("the label of a conflict marker has to be one line")
	}
	if err := m.findRewrites(ctx); err != nil {
		return nil, err
	}
	m.tieTouching()
	m.tieRepeats()
	return m.write(ctx)
}

// How a merge goes:
//
//	three texts -> rewrites of the base -> ties -> sections -> text
//
// Each side is compared with the base. The rewrites of both go into one list, in
// the order of the base, and those that cannot be judged apart are tied. A run of
// tied rewrites is a section, which is clean if one side has left it as it was
// or if both have the same text there.

// The indexes of the three texts.
const (
	baseText = iota
	ourText
	theirText
)

type merger struct {
	texts    [3][]byte
	opts     MergeOptions
	rewrites []rewrite
}

// A spot is the start of a line, or the distance between two.
type spot struct{ at, line int }

func (s spot) plus(t spot) spot  { return spot{s.at + t.at, s.line + t.line} }
func (s spot) minus(t spot) spot { return spot{s.at - t.at, s.line - t.line} }

func sizeOf(text []byte) spot { return spot{len(text), lines.Count(text)} }

// A rewrite is one side's change to some adjacent lines of the base.
type rewrite struct {
	side           int
	from           spot // in the base
	removed, added []byte
	tied           bool // to the next in the list
}

func (r rewrite) end() int { return r.from.at + len(r.removed) }

func (m *merger) findRewrites(ctx context.Context) error {
	var found, mended [2][]rewrite
	err := parallel.Each(ctx, len(found), func(i int) (err error) {
		found[i], err = rewrites(ctx, m.texts[baseText], m.texts[ourText+i], ourText+i)
		return err
	})
	if err != nil {
		return err
	}
	err = parallel.Each(ctx, len(found), func(i int) (err error) {
		mended[i], err = m.mendTears(ctx, ourText+i, found[i], found[1-i])
		return err
	})
	m.rewrites = slices.Concat(mended[:]...)
	slices.SortStableFunc(m.rewrites, func(a, b rewrite) int { return cmp.Compare(a.from.at, b.from.at) })
	return err
}

// rewrites returns what turns old into new.
func rewrites(ctx context.Context, old, new []byte, side int) ([]rewrite, error) {
	var none int
	hunks, err := Diff(ctx, old, new, &Options{Context: &none})
	all := make([]rewrite, len(hunks))
	var from spot
	for i, h := range hunks {
		from = spot{lines.Skip(old, from.at, h.OldStart-from.line), h.OldStart}
		all[i] = rewrite{side: side, from: from}
		for _, run := range h.Runs {
			if run.Op == Delete {
				all[i].removed = run.Text
			} else {
				all[i].added = run.Text
			}
		}
	}
	return all, err
}

// tieTouching ties the rewrites that no unchanged line keeps apart.
func (m *merger) tieTouching() {
	end := 0
	for i := 1; i < len(m.rewrites); i++ {
		end = max(end, m.rewrites[i-1].end())
		m.rewrites[i-1].tied = m.rewrites[i].from.at <= end
	}
}

// tieRepeats ties neighbours that may be one change, which the two comparisons
// have put in different places. If both sides turn "a a a" into "a a", one may
// seem to remove the first line and the other the last, and a single "a" would
// be left.
func (m *merger) tieRepeats() {
	for i := 1; i < len(m.rewrites); i++ {
		a, b := &m.rewrites[i-1], m.rewrites[i]
		if a.tied || a.side == b.side {
			continue
		}
		gap := m.texts[baseText][a.end():b.from.at]
		a.tied = len(a.removed) == 0 && sinksInto(a.added, gap, b.added) ||
			len(a.added) == 0 && sinksInto(a.removed, gap, b.removed) ||
			len(b.removed) == 0 && risesInto(b.added, gap, a.added) ||
			len(b.added) == 0 && risesInto(b.removed, gap, a.removed)
	}
}

// sinksInto reports whether block could as well stand below gap as above it, and
// is then among the lines of other.
func sinksInto(block, gap, other []byte) bool {
	n := min(len(block), len(gap))
	if len(other) < len(block) || !bytes.Equal(block[:n], gap[:n]) || !bytes.HasPrefix(gap, gap[n:]) {
		return false
	}
	return indexLines(other, slices.Concat(block[n:], gap[len(gap)-n:])) >= 0
}

// risesInto is sinksInto for a block that stands below gap.
func risesInto(block, gap, other []byte) bool {
	n := min(len(block), len(gap))
	if len(other) < len(block) || !bytes.HasSuffix(block, gap[len(gap)-n:]) || !bytes.HasPrefix(gap, gap[n:]) {
		return false
	}
	return indexLines(other, slices.Concat(gap[:n], block[:len(block)-n])) >= 0
}

// indexLines returns the offset of some whole lines in text, or -1.
func indexLines(text, some []byte) int {
	if bytes.HasPrefix(text, some) {
		return 0
	}
	if i := bytes.Index(text, append([]byte{'\n'}, some...)); i >= 0 {
		return i + 1
	}
	return -1
}

// A section is the same place in each of the three texts.
type section struct{ from, to [3]spot }

// sections returns a section for each run of tied rewrites.
func (m *merger) sections() []section {
	var all []section
	var shift [3]spot // of each text against the base, after the rewrites so far
	spots := func(base spot) [3]spot { return [3]spot{base, base.plus(shift[ourText]), base.plus(shift[theirText])} }
	var end spot
	for i, r := range m.rewrites {
		if i == 0 || !m.rewrites[i-1].tied {
			all = append(all, section{from: spots(r.from)})
		}
		removed := sizeOf(r.removed)
		if r.end() >= end.at {
			end = r.from.plus(removed)
		}
		shift[r.side] = shift[r.side].plus(sizeOf(r.added)).minus(removed)
		all[len(all)-1].to = spots(end)
	}
	return all
}

// joinDoubles joins each insertion with the sections in which the other side has made a
// copy of it close by. Both sides have added the lines, but one comparison has matched
// some of them with lines of the base, and a clean merge would have them twice.
func (m *merger) joinDoubles(all []section) (joined []section) {
	var reach [3]int // in each text, the end of the copies found so far
	for _, s := range all {
		first := len(joined) // of the sections that s is joined with
		if s.from[ourText].at < reach[ourText] || s.from[theirText].at < reach[theirText] {
			first--
		}
		if other, from, to := m.copyOf(s); from < to {
			for reach[other] = max(reach[other], to); first > 0 && joined[first-1].to[other].at > from; {
				first--
			}
		}
		if first < len(joined) {
			s.from = joined[first].from
		}
		joined = append(joined[:first], s)
	}
	return joined
}

// copyOf returns where the other side has the lines that a section inserts on one side,
// if that is no further off than they are long, and the base does not have them there.
func (m *merger) copyOf(s section) (other, from, to int) {
	other, added := ourText, m.span(s, theirText).Text
	if len(added) == 0 {
		other, added = theirText, m.span(s, ourText).Text
	}
	if len(added) == 0 || s.from[baseText] != s.to[baseText] || s.from[other] != s.to[other] {
		return 0, 0, 0
	}
	find := func(text int) int {
		data, at := m.texts[text], s.from[text].at
		start := max(at-2*len(added), 0)
		if start > 0 {
			start = lines.Next(data, start-1)
		}
		if i := indexLines(data[start:min(at+2*len(added), len(data))], added); i >= 0 {
			return start + i
		}
		return -1
	}
	if from = find(other); from < 0 || find(baseText) >= 0 {
		return 0, 0, 0
	}
	return other, from, from + len(added)
}

// span returns a section's lines in one of the texts.
func (m *merger) span(s section, text int) Span {
	from, to := s.from[text], s.to[text]
	return Span{from.line, m.texts[text][from.at:to.at:to.at]}
}
