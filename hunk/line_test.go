package hunk_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/mkpatch/mkpatch/hunk"
)

func TestLinesHaveTheirNumbers(t *testing.T) {
	text := textOf("a\n", "b\n", "c\n", "\n", "d")
	rapid.Check(t, func(t *rapid.T) {
		old, new := text.Draw(t, "old"), text.Draw(t, "new")
		around := rapid.IntRange(0, 3).Draw(t, "context")
		// The empty string at 0 stands for a line that the side lacks.
		oldLines, newLines := append([]string{""}, linesOf(old)...), append([]string{""}, linesOf(new)...)
		for _, h := range mustDiff(t, old, new, &hunk.Options{Context: &around}) {
			inOld, inNew := 0, 0
			for line := range h.Lines() {
				wantOld, wantNew := "", ""
				if line.Op != hunk.Insert {
					wantOld, inOld = string(line.Text), inOld+1
				}
				if line.Op != hunk.Delete {
					wantNew, inNew = string(line.Text), inNew+1
				}
				if oldLines[line.OldNumber] != wantOld || newLines[line.NewNumber] != wantNew {
					t.Fatalf("%+v is not at those lines", line)
				}
			}
			if inOld != h.OldLen() || inNew != h.NewLen() {
				t.Fatalf("walked %d and %d lines of %+v", inOld, inNew, h)
			}
		}
	})
}
