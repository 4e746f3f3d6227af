package outcome

import (
	"strings"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/internal/edit"
	"github.com/mkpatch/mkpatch/internal/names/strip"
	"github.com/mkpatch/mkpatch/internal/sys/lazy"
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
	edit.HintNoHashes:    "--strict needs a patch from git diff, from mkpatch on two trees, or from mkpatch --full-index",
	edit.HintFitting:     "look at both; --nearest adds it all the same",
	edit.HintNewSide:     "its new side seems to be there: it is applied already, or the patch is reversed (-R)",
	edit.HintMaybeTurned: "if the patch is reversed, use -R",
}

// otherPlace matches a sentence of the library up to a strip level or directory. Its
// start has no colon, so it holds no name of a file.
var otherPlace = lazy.Regexp(`^[a-z, ]+? (` + strip.AtLevel + `|` + strip.InDir + `)`)

// placeAsFlag turns "fits in the subdirectory shop" into "fits with -d shop".
func placeAsFlag(text string) string {
	at := otherPlace().FindStringSubmatchIndex(text)
	if at == nil {
		return text
	}
	flag := map[string]string{strip.AtLevel: "with -p", strip.InDir: "with -d "}[text[at[2]:at[3]]]
	return text[:at[2]] + flag + text[at[3]:]
}

// errorText returns the text of an error in the words of the command line.
func errorText(err error) string {
	return strings.NewReplacer(
		"; name one with Options.Target", "; name one with --target",
		"; a real run or apply.Recover makes", "; a real run or --recover makes",
	).Replace(err.Error())
}

// NameFlags puts the hints and warnings of a report, which may be nil, into the
// words of the command line.
func NameFlags(report *apply.Report) {
	if report == nil {
		return
	}
	for _, m := range report.Misfits() {
		if text, ok := flagHints[edit.Hint(m.Hint)]; ok {
			m.Hint = text
		}
		m.Hint = placeAsFlag(m.Hint)
	}
	for i, w := range report.Warnings {
		report.Warnings[i] = placeAsFlag(w)
	}
}
