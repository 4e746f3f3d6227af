package edit

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/edit/match"
	"github.com/mkpatch/mkpatch/internal/edit/place"
	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

// A remedy is a looser way to place hunks. If a hunk fits that way, the remedy
// names the cause of its misfit.
type remedy struct {
	cause  Cause
	hint   Hint
	placed func() place.Result
}

// remedies lists the ways to try, the mildest first.
func (ed *editor) remedies() []remedy {
	opts := ed.opts.Options
	opts.Merge = false
	var list []remedy
	add := func(cause Cause, hint Hint, opts place.Options) {
		list = append(list, remedy{cause, hint, sync.OnceValue(func() place.Result { return place.Hunks(ed.old, ed.diff.Hunks, opts) })})
	}
	if isLink(ed.diff) {
		return nil
	}
	if ed.opts.Exact {
		opts.Bytewise = false
		add(LineEnds, HintExactEnds, opts)
		opts.Fuzz, opts.MaxOffset = place.DefaultFuzz, math.MaxInt
		add(Moved, HintExactPlace, opts)
	}
	if opts.MaxOffset != math.MaxInt {
		opts.MaxOffset = math.MaxInt
		add(Moved, HintMaxOffset, opts)
	}
	if opts.Fuzz < place.DefaultFuzz {
		opts.Fuzz = place.DefaultFuzz
		add(Moved, HintFuzz, opts)
	}
	if bold := opts; !opts.Nearest {
		bold.Nearest = true
		add(Ambiguous, HintOtherCode, bold)
	}
	if !opts.IgnoreSpace {
		opts.IgnoreSpace = true
		add(WhiteSpace, HintSpace, opts)
	}
	return list
}

// explain says, for each of the hunks that does not fit, why not.
func (ed *editor) explain(placed place.Result) {
	remedies := ed.remedies()
	onlyCRs := bytes.IndexByte(ed.old, '\n') < 0 && bytes.IndexByte(ed.old, '\r') >= 0
	for i, h := range placed.Hunks {
		m := &Misfit{Cause: Ambiguous, Line: h.Line + 1}
		for _, line := range h.Places {
			m.Places = append(m.Places, line+1)
		}
		switch h.State {
		case place.Fits, place.Present:
			continue
		case place.Ambiguous:
			m.Text, m.Hint = "fits more than one place: lines "+numbers(m.Places), HintNearest
		case place.Doubled:
			m.Text = fmt.Sprintf("fits at line %d, but what it adds seems to stand at line %d already", m.Places[0], m.Places[1])
			m.Hint = HintFitting
		case place.Remains:
			m.Text = fmt.Sprintf("seems to be applied at line %d, but what it removes still stands at line %d", m.Places[0], m.Places[1])
			m.Cause = Differs
		case place.Overlaps:
			m.Text, m.Cause = "fits only where another hunk goes", Differs
		case place.Unresolved:
			m.Text, m.Cause, m.Hint = "stands between conflict markers", Differs, "resolve the conflict that an earlier run left"
		case place.Missing:
			m.Text, m.Cause = "does not fit", Differs
			if c := h.Closest; c.Differs >= 0 {
				m.Difference = &Difference{c.Differs + 1, excerpt(c.Patch), excerpt(c.File)}
			}
			m.diagnose(i, remedies, onlyCRs)
			m.name(h, ed.diff.Hunks[i])
		}
		m.Text = fmt.Sprintf("hunk %d of %d %s", i+1, len(placed.Hunks), m.Text)
		ed.Hunks[i].Misfit = m
	}
}

// diagnose names the cause for hunk i, which fits nowhere, if that is a known one.
func (m *Misfit) diagnose(i int, remedies []remedy, onlyCRs bool) {
	for _, r := range remedies {
		switch r.placed().Hunks[i].State {
		case place.Fits:
			m.Cause, m.Hint = r.cause, r.hint
			return
		case place.Present:
			m.Cause, m.Hint = PartlyApplied, HintNewSide
			return
		}
	}
	d := m.Difference
	without := func(chars string) func(rune) rune {
		return func(r rune) rune {
			if strings.ContainsRune(chars, r) || chars == "" && r >= utf8.RuneSelf {
				return -1
			}
			return r
		}
	}
	alike := func(drop func(rune) rune) bool { return strings.Map(drop, d.Want) == strings.Map(drop, d.Got) }
	switch {
	case onlyCRs:
		m.Cause, m.Hint = LineEnds, "the file has a lone CR for its line ends; convert it to LF or CRLF"
	case d == nil:
		m.Hint = "too little of it is there to be sure of the place"
	case d.Want == "" || d.Got == "":
	case alike(without("\r\n\ufeff")):
		m.Cause, m.Hint = LineEnds, "line ends or a byte-order mark differ, and the patch changes those on purpose"
	case alike(without(" \t\r\n\u00a0")):
		m.Cause, m.Hint = WhiteSpace, "the line differs only in white space"
	case alike(without("")) && utf8.ValidString(d.Want) != utf8.ValidString(d.Got):
		m.Cause, m.Hint = Encoding, "the patch and the file seem to be in different encodings; convert one of them"
	}
}

// name adds what the hunk h was meant for, where that explains its misfit.
func (m *Misfit) name(out place.Outcome, h hunk.Hunk) {
	_, short := match.Shortfall(h)
	switch stanza := "`" + excerpt(out.Stanza) + "`"; {
	case out.StanzaGone:
		m.Text, m.Line, m.Difference = m.Text+": the patch is for "+stanza+", which this file lacks", 0, nil
		if m.Cause != Ambiguous {
			m.Cause, m.Hint = Differs, ""
		}
	case out.Stanza != nil && m.Cause == Differs && m.Difference != nil:
		m.Text += ": the patch is for " + stanza + ", which differs here"
	case short > 0 && m.Cause == Differs && m.Difference != nil && m.Difference.Want == "":
		m.Hint = "it lacks context after its change, which ties it to the end of the file; add the lines that follow it"
	}
}

// partlyApplied is the misfit of a file that holds some of its hunks.
func partlyApplied(placed place.Result) *Misfit {
	var present []int
	for i, h := range placed.Hunks {
		if h.State == place.Present {
			present = append(present, i+1)
		}
	}
	m := &Misfit{Cause: PartlyApplied, Hint: HintMaybeTurned}
	m.Text = fmt.Sprintf("hunks %s of %d are applied already, and the rest is not", numbers(present), len(placed.Hunks))
	if len(present) == 1 {
		m.Text = fmt.Sprintf("hunk %d of %d is applied already, and the rest is not", present[0], len(placed.Hunks))
	}
	return m
}

// numbers lists the first few of some numbers.
func numbers(all []int) string {
	const most = 12
	var words []string
	for _, n := range all[:min(len(all), most)] {
		words = append(words, strconv.Itoa(n))
	}
	if len(all) > most {
		words = append(words, "and more")
	}
	return strings.Join(words, ", ")
}

// excerpt bounds a line that is kept for a message.
func excerpt(line []byte) string { return string(line[:min(len(line), 4096)]) }

// FirstDifference returns the first line in which got differs from want, or nil.
func FirstDifference(want, got []byte) *Difference {
	if bytes.Equal(want, got) {
		return nil
	}
	start := lines.SharedHead(want, got)
	return &Difference{lines.Count(want[:start]) + 1, excerpt(lines.First(want[start:])), excerpt(lines.First(got[start:]))}
}
