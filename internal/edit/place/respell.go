package place

import (
	"bytes"
	"slices"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/engine/stanza"
)

// A formatter changes quotes and aligns values, often in every line at once:
//
//	the hunk:  user = 'app'      the file:  user    = "app"
//
// Such a line of the context still shows where the hunk goes, so it is sought as the
// file spells it. That counts as fuzz.

// spellings returns, for the context lines that the file lacks, the one line of the file
// that says the same. The keys are the hashes of their gists.
func (a *attempt) spellings() map[uint64][]byte {
	found := map[uint64][]byte{}
	for _, h := range a.hunks {
		for _, r := range h.Runs {
			if r.Op != hunk.Equal {
				continue
			}
			for line := range bytes.Lines(r.Text) {
				if a.lacks(line) {
					found[a.gist(line)] = nil
				}
			}
		}
	}
	for i := 0; len(found) > 0 && i < a.Len(); i++ {
		line, gist := a.Line(i), a.gist(a.Line(i))
		if known, sought := found[gist]; known != nil && !a.Fold.Equal(known, line) {
			delete(found, gist)
		} else if sought && !match.Open(line) {
			found[gist] = line
		}
	}
	return found
}

func (a *attempt) lacks(line []byte) bool {
	return len(a.Where(a.Fold.Hash(line))) == 0 && stanza.Wordy(line) && !match.Open(line)
}

// gist hashes a line without its quotes, and with one space only where that parts two words.
// Its indentation and its end stay, since added lines have to agree with those.
func (a *attempt) gist(line []byte) uint64 {
	from := max(stanza.Indent(line), 0)
	to := max(len(line)-len(match.Ending(line)), from)
	text, afterWord, spaced := append(a.scratch[:0], line[:from]...), false, false
	for i, c := range line[from:to] {
		if c == ' ' || c == '\t' || c == '"' || c == '\'' {
			spaced = true
			continue
		}
		word := stanza.Wordy(line[from+i : from+i+1])
		if word && afterWord && spaced {
			text = append(text, ' ')
		}
		text, afterWord, spaced = append(text, c), word, false
	}
	a.scratch = append(text, line[to:]...)
	return a.Fold.Hash(a.scratch)
}

// respell returns h with its context as the file spells it, and whether that differs.
func (a *attempt) respell(h hunk.Hunk) (_ hunk.Hunk, differs bool) {
	if len(a.spelled) == 0 {
		return h, false
	}
	h.Runs = slices.Clone(h.Runs)
	for i, r := range h.Runs {
		if r.Op != hunk.Equal {
			continue
		}
		h.Runs[i].Text = nil
		for line := range bytes.Lines(r.Text) {
			if other := a.spelled[a.gist(line)]; other != nil && a.lacks(line) {
				line, differs = other, true
			}
			h.Runs[i].Text = append(h.Runs[i].Text, line...)
		}
	}
	return h, differs
}
