package hunk_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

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
