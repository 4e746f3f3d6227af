package page

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/cmd/internal/render"
	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/internal/engine/frontier"
	"github.com/mkpatch/mkpatch/internal/names/printable"
	"github.com/mkpatch/mkpatch/myers"
)

// MaxGraph is the most elements that a side of an edit graph may have.
const MaxGraph = 100

// A graph is all that the page draws. The page's script only shows one frame of
// it after another: the empty graph, each move, and then the path.
type graph struct {
	Old     []label  `json:"old"`
	New     []label  `json:"new"`
	Matches []point  `json:"matches"` // where a diagonal step starts
	Moves   []move   `json:"moves"`
	Path    []point  `json:"path"`
	Script  []action `json:"script"`
}

// A label is an element, with a form that is short enough for an axis.
type label struct {
	Text    string `json:"text"`
	Short   string `json:"short"`
	Columns int    `json:"columns"` // the width of Short
}

type point [2]int

// A move is one edit from From to Start, and the snake from there to End, the
// furthest point of the diagonal K for D edits.
type move struct {
	D     int    `json:"d"`
	K     int    `json:"k"`
	Op    string `json:"op"`
	From  point  `json:"from"`
	Start point  `json:"start"`
	End   point  `json:"end"`

	previous int // the move that ended at From
}

// An action is a step of the shortest script.
type action struct {
	Op   string `json:"op"`
	Text string `json:"text"`
}

// Graph writes a page that plays the search for a shortest path through the
// edit graph of old and new, which are texts split by the given unit.
func Graph(w io.Writer, old, new []string, by render.Unit) error {
	if len(old) > MaxGraph || len(new) > MaxGraph {
		return fmt.Errorf("a graph shows at most %d %ss a side, and these have %d and %d", MaxGraph, by, len(old), len(new))
	}
	g := graph{Old: labels(old, by), New: labels(new, by), Matches: []point{}, Moves: search(old, new), Script: []action{}}
	for x := range old {
		for y := range new {
			if old[x] == new[y] {
				g.Matches = append(g.Matches, point{x, y})
			}
		}
	}
	g.traceBack()
	data, err := json.Marshal(g) // It escapes "<", so no text can end the element.
	if err != nil {
		return err
	}
	var m markup
	m.head("Edit graph", "; script-src 'unsafe-inline'", graphCSS)
	m.raw(graphBody, `<script id="data" type="application/json">`, string(data), "</script>\n<script>\n", graphScript, "</script>\n", pageEnd)
	_, err = m.html.WriteTo(w)
	return err
}

// search returns the moves of the search, up to the one that reaches the end.
func search(old, new []string) []move {
	s := frontier.New(len(old), len(new), func(x, y int) bool { return old[x] == new[y] })
	var moves []move
	latest := map[int]int{} // the last move on each diagonal
	for done := false; !done; {
		s.Advance(func(f frontier.Move) {
			if done {
				return
			}
			m := move{D: s.D, K: f.K, Op: myers.Equal.String(), Start: point{f.X, f.X - f.K}, End: point{f.End, f.End - f.K}}
			if s.D > 0 {
				m.previous = latest[f.From]
				m.From, m.Op = moves[m.previous].End, myers.Delete.String()
				if f.From > f.K {
					m.Op = myers.Insert.String()
				}
			}
			latest[f.K], moves = len(moves), append(moves, m)
			done = m.End == point{len(old), len(new)}
		})
	}
	return moves
}

// traceBack sets the path and the script from the moves that led to the last.
func (g *graph) traceBack() {
	for m := g.Moves[len(g.Moves)-1]; ; m = g.Moves[m.previous] {
		g.Path = append(g.Path, m.End, m.Start)
		for x := m.End[0] - 1; x >= m.Start[0]; x-- {
			g.Script = append(g.Script, action{myers.Equal.String(), g.Old[x].Text})
		}
		if m.D == 0 {
			break
		}
		if m.Start[0] > m.From[0] {
			g.Script = append(g.Script, action{m.Op, g.Old[m.From[0]].Text})
		} else {
			g.Script = append(g.Script, action{m.Op, g.New[m.From[1]].Text})
		}
	}
	slices.Reverse(g.Path)
	slices.Reverse(g.Script)
}

// maxLabel is the number of characters that a label on an axis may have.
const maxLabel = 14

func labels(elems []string, by render.Unit) []label {
	labels := make([]label, len(elems))
	for i, text := range elems {
		switch {
		case by == render.Line:
			text = render.Escape(strings.TrimSuffix(text, "\n"))
		case text == " ":
			text = "␣"
		case strings.TrimSpace(text) == "":
			text = printable.String(text)
		default:
			text = render.Escape(text)
		}
		short := strings.TrimSpace(text)
		if chars := hunk.Chars(short); len(chars) > maxLabel {
			short = strings.Join(chars[:maxLabel-1], "") + "…"
		}
		labels[i] = label{text, short, render.Columns(short)}
	}
	return labels
}
