package hunk_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/hunk"
)

// sideOf returns the text that marked lines have without those marked drop.
func sideOf(marked string, drop byte) string {
	var text strings.Builder
	for line := range strings.Lines(marked) {
		if line == "\n" {
			text.WriteString(line)
		} else if line[0] != drop {
			text.WriteString(line[1:])
		}
	}
	return text.String()
}

func TestBlocksStandWhereAPersonPutsThem(t *testing.T) {
	data, err := os.ReadFile(filepath.Join("testdata", "slides.txtar"))
	if err != nil {
		t.Fatal(err)
	}
	whole := math.MaxInt
	for _, f := range txtar.Parse(data).Files {
		t.Run(f.Name, func(t *testing.T) {
			want := string(f.Data)
			for _, opts := range []hunk.Options{{Context: &whole}, {Context: &whole, IgnoreSpaceChange: true}} {
				_, got, _ := strings.Cut(unified(mustDiff(t, sideOf(want, '+'), sideOf(want, '-'), &opts)), "\n")
				if got = strings.ReplaceAll(got, "\n \n", "\n\n"); got != want {
					t.Errorf("%+v gives\n%s\nwant\n%s", opts, got, want)
				}
			}
		})
	}
}

// A span is lines[start:end].
type span struct{ start, end int }

// removedSpans returns where the hunks remove lines.
func removedSpans(hunks []hunk.Hunk) (spans []span) {
	for _, h := range hunks {
		at := h.OldStart
		for _, r := range h.Runs {
			if r.Op == hunk.Delete {
				spans = append(spans, span{at, at + r.Len()})
			}
			if r.Op != hunk.Insert {
				at += r.Len()
			}
		}
	}
	return spans
}

func TestNoTwoBlocksCouldJoin(t *testing.T) {
	text := textOf("a\n", "\n", "\tb\n", "}\n")
	rapid.Check(t, func(t *rapid.T) {
		old := text.Draw(t, "old")
		lines, spans := linesOf(old), removedSpans(mustDiff(t, old, text.Draw(t, "new"), nil))
		for i := 1; i < len(spans); i++ {
			upper, lower := spans[i-1], spans[i]
			for upper.end < lower.start && lines[upper.start] == lines[upper.end] {
				upper = span{upper.start + 1, upper.end + 1}
			}
			for upper.end < lower.start && lines[lower.start-1] == lines[lower.end-1] {
				lower = span{lower.start - 1, lower.end - 1}
			}
			if upper.end == lower.start {
				t.Fatalf("the removals at %v and %v could be one", spans[i-1], spans[i])
			}
		}
	})
}
