package outcome

import (
	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/internal/edit"
)

// flagHints has the words for each hint that concerns a flag.
var flagHints = map[edit.Hint]string{
	edit.HintExactEnds:   "line ends or a byte-order mark differ, which --exact does not allow",
	edit.HintExactPlace:  "it would fit with an offset or fuzz, which --exact does not allow",
	edit.HintMaxOffset:   "it would fit further away than --max-offset allows",
	edit.HintFuzz:        "it would fit with more fuzz (-F)",
	edit.HintSpace:       "only white space differs; with -l it would fit",
	edit.HintOtherCode:   "this may be other code like it; if it is the right place, --nearest takes it",
	edit.HintNearest:     "--nearest takes the nearest",
	edit.HintNearer:      "look at both; --nearest takes the nearer",
	edit.HintFitting:     "look at both; --nearest takes the place that fits",
	edit.HintNewSide:     "its new side seems to be there: it is applied already, or the patch is reversed (-R)",
	edit.HintMaybeTurned: "if the patch is reversed, use -R",
}

// NameFlags puts the hints of a report, which may be nil, into the words of the
// command line.
func NameFlags(report *apply.Report) {
	if report == nil {
		return
	}
	for _, m := range report.Misfits() {
		if text, ok := flagHints[edit.Hint(m.Hint)]; ok {
			m.Hint = text
		}
	}
}
