package patch

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// An oldText is an old file in which the look-alikes of hunks are sought.
type oldText struct {
	*lines.Table
	marks []mark // one for each line
	// kinds is a hash table of the lines with words that the hunks have. Its size is a
	// power of two.
	kinds []kind
	// stanzas holds what stanza.Named has said of a line.
	stanzas map[int]naming
	// nameless counts the hunks in a row for which no name was found.
	nameless int
	hunks    []hunk.Hunk
	// changed holds the lines that the hunks remove or add. It is made when first needed.
	changed map[changedLine]bool
}

// A mark links a line of the hunks, or a copy of one, to the next copy on each side.
// The mark of any other line is zero.
type mark struct{ kind, prev, next int32 }

const none = -1

// A kind is all the lines that have one hash.
type kind struct {
	hash uint64
	used bool
	last int32 // the last of them so far
}

type naming struct {
	stanza.Stanza
	named bool
}

var oldTexts = sync.Pool{New: func() any { return &oldText{Table: new(lines.Table), stanzas: map[int]naming{}} }}

func spareOldText() *oldText {
	t, _ := oldTexts.Get().(*oldText)
	return t
}

// release makes t spare again, unless it is so large that it should not linger.
func (t *oldText) release() {
	if t.Data, t.hunks, t.changed = nil, nil, nil; cap(t.marks) < 1<<16 {
		oldTexts.Put(t)
	}
}

// longestSought is the number of old lines above which a hunk is its own proof.
const longestSought = 100

// load finds the copies in data of the lines of its hunks. It reports false if those
// have no line to look for.
func (t *oldText) load(data []byte, hunks []hunk.Hunk) bool {
	sought := 0
	for _, h := range hunks {
		if n := h.OldLen(); n <= longestSought {
			sought += n
		}
	}
	if sought == 0 {
		return false
	}
	t.Cut(data)
	t.kinds, t.marks, t.nameless = zeroed(t.kinds, 2<<bits.Len(uint(sought))), zeroed(t.marks, t.Len()), 0
	clear(t.stanzas)
	t.hunks, t.changed = hunks, nil
	// Most lines are turned away by their length and one byte, and never hashed.
	var sieve [256]uint64
	mesh := func(line []byte) (*uint64, uint64) {
		return &sieve[uint8(len(line)<<1)|line[len(line)/2]>>6&1], 1 << (line[len(line)/2] % 64)
	}
	wordy := false
	for _, h := range hunks {
		for i, end := h.OldStart, endOf(h); i < end && end-h.OldStart <= longestSought; i++ {
			if line := t.Line(i); stanza.Wordy(line) {
				word, bit := mesh(line)
				hash := xxh3.Hash(line)
				*word, t.kinds[t.slot(hash)], wordy = *word|bit, kind{hash, true, none}, true
			}
		}
	}
	for i := range t.marks {
		line := t.Line(i)
		if word, bit := mesh(line); *word&bit == 0 {
			continue
		}
		slot := t.slot(xxh3.Hash(line))
		if k := &t.kinds[slot]; k.used {
			if t.marks[i] = (mark{int32(slot + 1), k.last, none}); k.last != none {
				t.marks[k.last].next = int32(i)
			}
			k.last = int32(i)
		}
	}
	return wordy
}

func zeroed[T mark | kind](s []T, n int) []T {
	clear(s[:min(n, cap(s))])
	return slices.Grow(s[:0], n)[:n]
}

// slot returns where in kinds a hash is, or would be.
func (t *oldText) slot(hash uint64) int {
	i := int(hash) & (len(t.kinds) - 1)
	for t.kinds[i].used && t.kinds[i].hash != hash {
		i = (i + 1) & (len(t.kinds) - 1)
	}
	return i
}

// named is stanza.Named. Neighbouring hunks ask about the same lines again and again.
func (t *oldText) named(i int) (stanza.Stanza, bool) {
	n, known := t.stanzas[i]
	if !known {
		n.Stanza, n.named = stanza.Named(t.Table, i, nil)
		t.stanzas[i] = n
	}
	return n.Stanza, n.named
}
