package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mkpatch/mkpatch/hunk"
	"github.com/mkpatch/mkpatch/myers"
)

// Split returns the units of text, less what o ignores.
func (o Options) Split(text string) []string {
	if o.By == Line && o.ignoresSpace() && text != "" && !strings.HasSuffix(text, "\n") {
		text += "\n" // as in diff, a missing final newline is white space
	}
	text = o.normal(text)
	switch o.By {
	case Word:
		return hunk.Words(text)
	case Char:
		return hunk.Chars(text)
	default:
		return slices.Collect(strings.Lines(text))
	}
}

// Distances gives the insert/delete distance of old and new, the length of
// their longest common subsequence and their Levenshtein distance.
func Distances(old, new []string) string {
	edits := myers.Distance(old, new)
	return fmt.Sprintf("edits %d\nlcs %d\nlevenshtein %d\n",
		edits, (len(old)+len(new)-edits)/2, myers.Levenshtein(old, new))
}
