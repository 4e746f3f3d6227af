package hunk

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// The shortest diff is not always the true one. This side has removed "db", and
// the diff says that it has removed the end of "web":
//
//	  [web]
//	- debug=no
//	- [db]
//	  debug=no     <- the other side's change to db would land in web
//
// Such a diff tears a stanza: it changes the name, and keeps some of the lines
// below it. The lines of a torn stanza are tagged with its name, in both texts, and
// the texts are compared again. They then match only within their own stanza.

// maxRetries bounds the comparisons after the first. Mending one tear can make
// another, but seldom does so twice.
const maxRetries = 3

// maxStanza is the most lines that a look-alike is taken to have.
const maxStanza = 100

// mendTears returns one side's rewrites without the tears that lie near a rewrite
// of the other side. Those further off can do no harm.
func (m *merger) mendTears(ctx context.Context, side int, found, others []rewrite) (_ []rewrite, err error) {
	t := tagger{texts: [2]*taggedText{{data: m.texts[baseText]}, {data: m.texts[side]}}, tagged: map[string]bool{}, others: others}
	for range maxRetries {
		if err != nil || !t.tagTorn(ctx, found) {
			break
		}
		found, err = rewrites(ctx, t.texts[0].withTags(), t.texts[1].withTags(), side)
		t.untag(found)
	}
	return found, err
}

// A tagger tags the torn stanzas of an old and a new text.
type tagger struct {
	texts  [2]*taggedText
	tagged map[string]bool // by name
	others []rewrite
}

// A taggedText is a text of which some lines get tags. Its lines are found when they are first needed.
type taggedText struct {
	data         []byte
	*lines.Table             // of data, once index has been called
	tags         map[int]int // by line: the number of the last name that it was tagged with
}

func (t *taggedText) index() {
	if t.Table == nil {
		t.Table, t.tags = lines.NewTable(t.data), map[int]int{}
	}
}

// withTags returns the text with each tag at the end of its line.
func (t *taggedText) withTags() []byte {
	out, done := make([]byte, 0, len(t.data)+8*len(t.tags)), 0
	for _, i := range slices.Sorted(maps.Keys(t.tags)) {
		end := t.Starts[i] + len(bytes.TrimSuffix(t.Line(i), []byte{'\n'}))
		out = strconv.AppendInt(append(append(out, t.data[done:end]...), 0), int64(t.tags[i]), 10)
		done = end
	}
	return append(out, t.data[done:]...)
}

// untag turns rewrites of the tagged texts into those of the texts themselves.
func (t *tagger) untag(found []rewrite) {
	for i, at := range t.changedLines(found) {
		r := &found[i]
		r.from.at = t.texts[0].Starts[r.from.line]
		r.removed, r.added = t.texts[0].Lines(at[0].from.line, at[0].to.line), t.texts[1].Lines(at[1].from.line, at[1].to.line)
	}
}

// A stretch is some lines of one text.
type stretch struct{ from, to spot }

// changedLines returns, for each rewrite, its lines in the old and the new text.
func (t *tagger) changedLines(found []rewrite) [][2]stretch {
	all := make([][2]stretch, len(found))
	var shift spot
	for i, r := range found {
		removed, added, from := sizeOf(r.removed), sizeOf(r.added), r.from.plus(shift)
		all[i] = [2]stretch{{r.from, r.from.plus(removed)}, {from, from.plus(added)}}
		shift = shift.plus(added).minus(removed)
	}
	return all
}

// tagTorn tags the stanzas that the rewrites tear, and reports whether there are any.
func (t *tagger) tagTorn(ctx context.Context, found []rewrite) bool {
	changed, before := t.changedLines(found), len(t.tagged)
	var where [2]map[string]int
	for _, at := range changed {
		if ctx.Err() != nil || !t.nearOthers(at[0]) || !t.amongRepeats(at) {
			continue
		}
		t.texts[0].index()
		t.texts[1].index()
		for side, text := range t.texts {
			for _, s := range text.torn(at[side]) {
				if where[0] == nil {
					where = t.byContent(changed)
				}
				name := text.Line(s.Name)
				twin, moved := where[1-side][string(name)]
				if t.tagged[string(name)] || !moved && t.renames(name, side, at, where) {
					continue
				}
				t.tagged[string(name)] = true
				text.tag(s.Start, s.End, len(t.tagged))
				if other := t.texts[1-side]; moved {
					same, ok := stanza.Named(other.Table, twin, nil)
					if !ok {
						same.Start, same.End = max(twin-(s.Name-s.Start), 0), min(twin+s.End-s.Name, other.Len())
					}
					other.tag(same.Start, same.End, len(t.tagged))
				}
			}
		}
	}
	return len(t.tagged) > before
}

func (t *taggedText) tag(from, to, name int) {
	for i := from; i < to; i++ {
		t.tags[i] = name
	}
}

// byContent returns where each changed line stands, for each text.
func (t *tagger) byContent(changed [][2]stretch) (where [2]map[string]int) {
	for side, text := range t.texts {
		where[side] = map[string]int{}
		for _, at := range changed {
			for i := at[side].from.line; i < at[side].to.line; i++ {
				where[side][string(text.Line(i))] = i
			}
		}
	}
	return where
}

// renames reports whether a rewrite puts a new line of the same kind in the place
// of a name. The stanza is then still the same.
func (t *tagger) renames(name []byte, side int, at [2]stretch, where [2]map[string]int) bool {
	other := at[1-side]
	for line := range bytes.Lines(t.texts[1-side].Lines(other.from.line, other.to.line)) {
		if _, known := where[side][string(line)]; !known && (stanza.Alike(name, line) || sharesHalf(name, line)) {
			return true
		}
	}
	return false
}

// sharesHalf reports whether two lines start alike for half of the shorter, not
// counting the indentation.
func sharesHalf(a, b []byte) bool {
	n := (min(len(a), len(b)) + max(stanza.Indent(a), 0) + 1) / 2
	return n <= len(b) && stanza.Wordy(b) && bytes.Equal(a[:n], b[:n])
}
