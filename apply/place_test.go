package apply_test

import (
	"cmp"
	"errors"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/apply"
)

// lines writes a text on one line: "|" ends a line, and "~" is a CR.
var lines = strings.NewReplacer("|", "\n", "~", "\r").Replace

type contentCase struct {
	name, file, hunks string
	opts              apply.Options
	want              string // the file, if it changes
	cause             apply.Cause
	present           bool
}

func runContentCases(t *testing.T, cases []contentCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			p := parse(t, lines("--- f|+++ f|"+c.hunks))
			want := lines(cmp.Or(c.want, c.file))
			got, report, err := apply.Bytes(ctx, []byte(lines(c.file)), &c.opts, p)
			var cause apply.Cause
			if m, ok := errors.AsType[*apply.MisfitError](err); ok {
				cause = m.Cause
			} else {
				check(t, err)
			}
			if present := report.Files[0].Outcome == apply.AlreadyApplied; string(got) != want || cause != c.cause || present != c.present {
				t.Fatalf("got %q, %s, cause %q (%v)\nwant %q, cause %q", got, report.Files[0].Outcome, cause, err, want, c.cause)
			}
			if again, _, _ := apply.Bytes(ctx, got, &c.opts, p); !c.opts.Nearest && string(again) != want {
				t.Fatalf("a second run gives %q", again)
			}
		})
	}
}

func TestPlacement(t *testing.T) {
	const (
		edit   = "@@ -1,7 +1,7 @@| a| b| c|-old|+new| d| e| f|"
		before = "a|b|c|old|d|e|f|"
		after  = "a|b|c|new|d|e|f|"
		blocks = "@@ -1,11 +1,11 @@| a| b| c|-one|+1| m| n| o|-two|+2| d| e| f|"
		tail   = "@@ -1,3 +1,4 @@| a| b| c|+d|"
	)
	pad := func(n int) string { return strings.Repeat("-|", n) }
	at := func(line, hunk string) string {
		return strings.Replace(hunk, "-1,7 +1,7", "-"+line+",7 +"+line+",7", 1)
	}
	headed := strings.Replace(at("30", edit), " @@|", " @@ func two|", 1)
	indented := strings.NewReplacer("| ", "|  ", "|-", "|- ", "|+", "|+ ").Replace
	body := func(s string) string { return " " + strings.TrimSuffix(strings.ReplaceAll(s, "|", "| "), " ") }
	runContentCases(t, []contentCase{
		{name: "offset", file: "x|" + before, hunks: edit, want: "x|" + after},
		{name: "offset beyond the limit", file: "x|y|" + before, hunks: edit, opts: apply.Options{MaxOffset: new(1)}, cause: apply.Moved},
		{name: "offset under exact", file: "x|" + before, hunks: edit, opts: apply.Options{Exact: true}, cause: apply.Moved},
		{name: "fuzz keeps the local lines", file: "A|B|c|old|d|E|F|", hunks: edit, want: "A|B|c|new|d|E|F|"},
		{name: "fuzz beyond the limit", file: "a|B|c|old|d|e|f|", hunks: edit, opts: apply.Options{Fuzz: new(1)}, cause: apply.Moved},
		{name: "the line next to a change has to match", file: "a|b|C|old|d|e|f|", hunks: edit, cause: apply.Differs},
		{name: "context beyond the start of the file", file: "c|old|d|e|f|", hunks: edit, want: "c|new|d|e|f|"},
		{
			name: "the better supported place wins", file: "A|B|c|old|d|E|F|" + pad(9) + "A|b|c|old|d|e|f|", hunks: edit,
			want: "A|B|c|old|d|E|F|" + pad(9) + "A|b|c|new|d|e|f|",
		},
		{name: "the stated line wins among equals", file: before + before, hunks: at("8", edit), want: before + after},
		{name: "a clear lead wins", file: "x|" + before + before, hunks: edit, want: "x|" + after + before},
		{name: "no clear lead", file: before + before, hunks: at("4", edit), cause: apply.Ambiguous},
		{name: "nearest", file: before + before, hunks: at("4", edit), opts: apply.Options{Nearest: true}, want: after + before},
		{
			name: "a later hunk rules out a rival", file: before + "mid|" + before, hunks: at("5", edit) + "@@ -12 +12 @@|-mid|+MID|",
			want: after + "MID|" + before,
		},
		{
			name: "the heading beats the distance", file: "func two|" + body(before) + pad(18) + "func one|" + body(before), hunks: indented(headed),
			want: "func two|" + body(after) + pad(18) + "func one|" + body(before),
		},
		{
			name: "an exact twin under another heading", file: "func one|" + body(before) + "func two|" + body("A|b|c|old|d|e|f|"),
			hunks: indented(headed), want: "func one|" + body(before) + "func two|" + body("A|b|c|new|d|e|f|"),
		},
		{
			name: "a far twin of a function that is gone", file: pad(300) + "int one() {|" + body(before) + body("a|b|c|d|e|f|"),
			hunks: indented(strings.Replace(edit, " @@|", " @@ int two() {|", 1)), cause: apply.Differs,
		},
		{
			name: "a function keeps its name when its type changes", file: pad(300) + "void two(int n) {|" + body(before) + body("a|b|c|d|e|f|"),
			hunks: indented(strings.Replace(edit, " @@|", " @@ int two() {|", 1)), want: pad(300) + "void two(int n) {|" + body(after) + body("a|b|c|d|e|f|"),
		},
		{
			name: "two like insertions never share a place", file: pad(9) + "a|b|" + pad(6) + "a|b|",
			hunks: "@@ -1,2 +1,3 @@| a|+new| b|@@ -9,2 +10,3 @@| a|+new| b|", want: pad(9) + "a|new|b|" + pad(6) + "a|new|b|",
		},
		{name: "block by block", file: "a|b|c|one|m|local|n|o|two|d|e|f|", hunks: blocks, want: "a|b|c|1|m|local|n|o|2|d|e|f|"},
		{name: "blocks too far apart", file: "a|b|c|one|m|n|" + pad(100) + "o|two|d|e|f|", hunks: blocks, cause: apply.Differs},
		{name: "blocks need fuzz", file: "a|b|c|one|m|local|n|o|two|d|e|f|", hunks: blocks, opts: apply.Options{Fuzz: new(0)}, cause: apply.Moved},
		{name: "short context ties to the end", file: "a|b|c|z|", hunks: tail, cause: apply.Differs},
		{name: "fuzz frees it", file: "a|b|c|z|", hunks: tail, opts: apply.Options{Fuzz: new(3)}, want: "a|b|c|d|z|"},
		{name: "the end may have moved", file: "a|b|c|z|a|b|c|", hunks: tail, want: "a|b|c|z|a|b|c|d|"},
		{name: "braces place nothing", file: "x|}||{|y|", hunks: "@@ -7,2 +7,3 @@| }|+new| |", cause: apply.Differs},
		{name: "a stated line far past the end", file: before, hunks: at("900000000", edit), want: after},
	})
}

func TestAlreadyApplied(t *testing.T) {
	const edit = "@@ -1,3 +1,3 @@| a|-old|+new| b|"
	runContentCases(t, []contentCase{
		{name: "at an offset", file: "x|a|new|b|", hunks: edit, present: true},
		{name: "with a twin that still fits", file: "a|new|b|a|old|b|", hunks: edit, present: true},
		{name: "a twin that has the change is not the place", file: "a|old|b|a|new|b|", hunks: edit, want: "a|new|b|a|new|b|"},
		{name: "either twin could be meant", file: "x|a|old|b|a|new|b|", hunks: strings.ReplaceAll(edit, "1,3", "4,3"), cause: apply.Ambiguous},
		{name: "added lines begin like the context", file: "a|b|new|b|", hunks: "@@ -1,2 +1,4 @@| a|+b|+new| b|", present: true},
		{name: "the stated lines beat a fuzzy place that overlaps them", file: "a|a|b|", hunks: "@@ -1,3 +1,2 @@| a|-b| a|", present: true},
		{
			name: "a farther twin does not beat the change with other context", file: "-|A|b|new|c|d|" + strings.Repeat("-|", 20) + "a|b|c|d|",
			hunks: "@@ -1,4 +1,5 @@| a| b|+new| c| d|", cause: apply.Ambiguous,
		},
		{name: "added and edited since", file: "a|p|local|q|r|-|b|z|", hunks: "@@ -1,4 +1,7 @@| x| -|+p|+q|+r| b| z|", cause: apply.Ambiguous},
		{
			name: "added and edited since, with an exact twin", file: "A|P|q|r|s|b|c|" + strings.Repeat("-|", 20) + "z|a|b|c|",
			hunks: "@@ -1,4 +1,8 @@| z| a|+p|+q|+r|+s| b| c|", cause: apply.Ambiguous,
		},
		{name: "a missing newline tells the sides apart", file: "a|b|b", hunks: "@@ -1,2 +1,3 @@| a|+b| b|\\ No newline|", present: true},
		{
			name: "a block to be deleted was edited", file: "h|p||[debug]|token=xyz||[web]|l|r|",
			hunks: "@@ -1,9 +1,6 @@| h| p| |-[debug]|-token=abc|-| [web]| l| r|", cause: apply.Differs,
		},
		{name: "a line to be deleted was edited", file: "9|10 edited|11|", hunks: "@@ -1,3 +1,2 @@| 9|-10| 11|", cause: apply.Differs},
		{
			name: "an inserted block was edited", file: "h|p||[debug]|token=xyz||[web]|l|r|",
			hunks: "@@ -1,6 +1,9 @@| h| p| |+[debug]|+token=abc|+| [web]| l| r|", cause: apply.Ambiguous,
		},
		{name: "the place was edited, and a twin has the change", file: "a|other|b|-|a|new|b|", hunks: edit, cause: apply.Differs},
		{
			name: "the place under the heading was edited, and a twin fits", file: "one| a| other| b|two| a| old| b|",
			hunks: "@@ -2,3 +2,3 @@ one|  a|- old|+ new|  b|", cause: apply.Differs,
		},
		{name: "an emptied file", hunks: "@@ -1,2 +0,0 @@|-a|-b|", present: true},
		{name: "insertion without context, of a line that repeats", file: "x|opt|y|opt|", hunks: "@@ -3,0 +4 @@|+opt|", present: true},
		{name: "a last line doubled", file: "}|}|", hunks: "@@ -1 +1,2 @@| }|+}|", present: true},
		{name: "insertion without context", file: "a|new|b|", hunks: "@@ -1,0 +2 @@|+new|", present: true},
		{name: "deletion without context leaves no evidence", file: "a|b|", hunks: "@@ -2 +1,0 @@|-old|", cause: apply.Differs},
		{name: "deletion without context does not move on to a twin", file: "a|b|old|", hunks: "@@ -2 +1,0 @@|-old|", cause: apply.Ambiguous},
		{name: "other hunks vouch for such a deletion", file: "a|b|new|old|", hunks: "@@ -2 +1,0 @@|-old|@@ -3,0 +3 @@|+new|", present: true},
		{name: "some hunks only", file: "a|new|b|c|", hunks: edit + "@@ -4 +4 @@|-c|+C|", cause: apply.PartlyApplied},
		{name: "only the last hunk, which would fit again", file: "a|old|b|c|d|", hunks: edit + "@@ -4,0 +5 @@|+d|", cause: apply.PartlyApplied},
	})
}

func TestLineEnds(t *testing.T) {
	const (
		edit = "@@ -1,3 +1,4 @@| a|-old|+new|+more| b|"
		mark = "\ufeff"
		open = `\ No newline at end of file|`
	)
	spaces := apply.Options{IgnoreSpaceChange: true}
	runContentCases(t, []contentCase{
		{name: "CRLF file", file: "a~|old~|b~|", hunks: edit, want: "a~|new~|more~|b~|"},
		{name: "CRLF file under exact", file: "a~|old~|b~|", hunks: edit, opts: apply.Options{Exact: true}, cause: apply.LineEnds},
		{name: "mixed file", file: "a|old~|b|x~|", hunks: edit, want: "a|new~|more~|b|x~|"},
		{name: "a fit byte for byte keeps the patch's ends", file: "a|b|", hunks: "@@ -1,2 +1,3 @@| a|+dos~| b|", want: "a|dos~|b|"},
		{name: "a hunk without context follows the others", file: "a~|b~|", hunks: "@@ -1 +1 @@|-a|+A|@@ -2,0 +3 @@|+c|", want: "A~|b~|c~|"},
		{name: "a hunk without context follows a uniform file", file: "a~|b~|", hunks: "@@ -1,0 +2 @@|+c|", want: "a~|c~|b~|"},
		{name: "ends changed on purpose", file: "x|a|b|", hunks: "@@ -1,2 +1,2 @@|-a|+a~| b|", want: "x|a~|b|"},
		{name: "mark and CRLF", file: mark + "a~|old~|b~|", hunks: edit, want: mark + "a~|new~|more~|b~|"},
		{name: "mark stays before an inserted first line", file: mark + "a|", hunks: "@@ -1 +1,2 @@|+top| a|", want: mark + "top|a|"},
		{name: "mark only in the patch", file: "a|b|", hunks: "@@ -1,2 +1,2 @@|-" + mark + "a|+" + mark + "A| b|", want: "A|b|"},
		{name: "mark removed on purpose", file: mark + "a~|b~|", hunks: "@@ -1,2 +1,2 @@|-" + mark + "a|+a| b|", want: "a~|b~|"},
		{name: "marker missing after context", file: "a|old|b", hunks: edit, want: "a|new|more|b"},
		{name: "marker after context that has a newline", file: "a|old|b|", hunks: edit + open, want: "a|new|more|b|"},
		{name: "appending never joins lines", file: "a~|b", hunks: "@@ -1,2 +1,3 @@| a| b|+c|", want: "a~|b~|c"},
		{name: "an open line goes only at the end", file: "a|b|z|", hunks: "@@ -2 +2 @@|-b|+B|" + open, cause: apply.Differs},
		{name: "final newline added to a CRLF file", file: "a~|b", hunks: "@@ -1,2 +1,2 @@| a|-b|" + open + "+b|", want: "a~|b~|"},
		{name: "lone CRs", file: "a~old~b~", hunks: edit, cause: apply.LineEnds},
		{name: "UTF-16", file: "\xff\xfea\x00|\x00", hunks: "@@ -1,0 +2 @@|+new|", cause: apply.Encoding},
		{name: "Latin-1", file: "caf\xe9|", hunks: "@@ -1 +1 @@|-café|+tea|", cause: apply.Encoding},
		{name: "blanks", file: "a \t|old|b|", hunks: edit, opts: apply.Options{Fuzz: new(0)}, cause: apply.Moved},
		{name: "blanks in a removed line", file: "a|old |b|", hunks: edit, cause: apply.WhiteSpace},
		{name: "blanks ignored", file: "a\t|old |b|", hunks: edit, opts: spaces, want: "a\t|new|more|b|"},
		{name: "blanks changed while ignored", file: "x|a| old|b|", hunks: "@@ -1,3 +1,3 @@| a|- old|+\told| b|", opts: spaces, want: "x|a|\told|b|"},
	})
}

func TestMixedEncodingsWarn(t *testing.T) {
	p := parse(t, lines("--- f|+++ f|@@ -2 +2 @@|-b|+th\xe9|"))
	for file, want := range map[string]int{"café|b|": 1, "caf\xe9|b|": 0, "cafe|b|": 0} {
		_, report, err := apply.Bytes(ctx, []byte(lines(file)), nil, p)
		if err != nil || len(report.Warnings) != want {
			t.Errorf("%q: got %v and the warnings %q, want %d", file, err, report.Warnings, want)
		}
	}
}
