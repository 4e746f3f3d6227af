package place

import (
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/edit/match"
)

func TestAFormatterHasBeenOverTheFile(t *testing.T) {
	stanza := func(name, quote, size string) string {
		return strings.ReplaceAll("- name: '"+name+"'|  user: 'app'|  mode: 'lax'|  tier: 'gold'|  size: "+size+"|  log: 'on'|  tls: 'on'|  gzip: 'on'|", "'", quote)
	}
	const grow = "   user: 'app'|   mode: 'lax'|   tier: 'gold'|-  size: 1|+  size: 2|   log: 'on'|   tls: 'on'|   gzip: 'on'"
	const task = "run:|  host: {{host}}|  user: {{user}}|  pass: {{pass}}|"
	for _, c := range []hunkCase{
		{
			name: "its heading and context have other quotes, and a twin has the old ones", start: 1, state: Fits,
			file: stanza("web", "'", "1") + stanza("api", `"`, "1"), hunk: "- name: 'api'|" + grow,
			want: stanza("web", "'", "1") + stanza("api", `"`, "2"),
		},
		{
			name: "so, and it is applied", start: 1, state: Present,
			file: stanza("web", "'", "1") + stanza("api", `"`, "2"), hunk: "- name: 'api'|" + grow,
		},
		{
			name: "it has no name, and its own stanza does not lose to a twin with the old quotes", start: 1, state: Missing,
			file: stanza("api", `"`, "1") + stanza("web", "'", "1"), hunk: "|" + grow,
		},
		{
			name: "all the context above has other spaces", start: 1, state: Fits,
			file: "# Top.|" + task + "|next:|  on: 1|", hunk: "|   host: {{ host }}|   user: {{ user }}|   pass: {{ pass }}|+  local: yes| | next:|   on: 1",
			want: "# Top.|" + task + "  local: yes||next:|  on: 1|",
		},
		{
			name: "two names differ only in a space, and the file has both", start: 1, state: Fits,
			file: "/* a */|/* b */|/* c */|.a .b {|  x: 1;|  y: 2;|}|.a.b {|  x: 1;|  y: 2;|}|", hunk: "| .a.b {|-  x: 1;|+  x: 5;|   y: 2;",
			want: "/* a */|/* b */|/* c */|.a .b {|  x: 1;|  y: 2;|}|.a.b {|  x: 5;|  y: 2;|}|",
		},
		{
			name: "the line to remove has moved to the end", start: 0, state: Remains,
			file: "1\tweb|2\tapi|3\tdb|5\tmail|6\tcron|7\tlog|4 old|", hunk: "| 1 web| 2 api| 3 db|-4 old| 5 mail| 6 cron| 7 log",
		},
		{
			name: "the line to add is at the end already", start: 0, state: Doubled,
			file: "1\tweb|2\tapi|3\tdb|5\tmail|6\tcron|7\tlog|4 new|", hunk: "| 1 web| 2 api| 3 db|+4 new| 5 mail| 6 cron| 7 log",
		},
		{
			name: "other indentation is no spelling", start: 1, state: Missing,
			file: "# Top.|" + task + "|next:|  on: 1|", hunk: "|     host: {{host}}|     user: {{user}}|     pass: {{pass}}|+    local: yes| | next:|   on: 1",
		},
		{
			name: "a line to remove has to match as it is", start: 0, state: Missing,
			file: "a=1|b=2|c=3|d = 4|e=5|f=6|g=7|", hunk: "| a=1| b=2| c=3|-d=4| e=5| f=6| g=7",
		},
		{
			name: "the line to add is there in other quotes", start: 0, state: Missing,
			file: "a=1|b=2|c=3|d=\"4\"|e=5|f=6|g=7|", hunk: "| a=1| b=2| c=3|+d='4'| e=5| f=6| g=7",
		},
		{
			name: "a patch that changes only quotes means them", start: 1, state: Fits,
			file: "a|b='x'|c|a|b=x|c|", hunk: "| a|-b=x|+b=\"x\"| c", want: "a|b='x'|c|a|b=\"x\"|c|",
		},
		{
			name: "it does not add again a stanza that has come to stand on its stated lines", start: 13, unhashed: true, state: Missing,
			file: stanza("web", `"`, "1") + stanza("api", "'", "1"),
			hunk: "|   log: 'on'|   tls: 'on'|   gzip: 'on'|+" + strings.ReplaceAll(strings.TrimSuffix(stanza("api", "'", "1"), "|"), "|", "|+"),
		},
	} {
		t.Run(c.name, c.check)
	}
}

func TestAMergeMarksLinesToRemoveThatHaveOtherQuotes(t *testing.T) {
	stanza := func(name string) string { return "[[server]]\nname = '" + name + "'\nport = 'any'\nmode = 'auto'\n\n" }
	old := strings.ReplaceAll(stanza("db")+stanza("auth")+stanza("web"), "'", `"`)
	new := strings.ReplaceAll(stanza("db")+stanza("web"), "'", `"`)
	file, opts := []byte(stanza("db")+stanza("auth")+stanza("web")), usual
	opts.Merge = true
	got := string(match.Append(nil, file, Hunks(file, diff(t, []byte(old), []byte(new), 3), opts).Splices))
	if !strings.Contains(got, "<<<<<<<") || !strings.Contains(got, "name = 'auth'") {
		t.Errorf("got:\n%s", got)
	}
}

func TestOtherSpellingsCountAsFuzz(t *testing.T) {
	file, hunks := []byte("a = 1\nb = 2\nc = 3\n"), hunksOf([]int{0}, "| a=1|-b = 2|+b = 4| c=3")
	if got := Hunks(file, hunks, usual).Hunks[0]; got.State != Fits || got.Fuzz != 1 {
		t.Errorf("got %+v, want a fit with fuzz 1", got)
	}
	if got := Hunks(file, hunks, Options{MaxOffset: usual.MaxOffset}).Hunks[0]; got.State != Missing {
		t.Errorf("without fuzz: got %+v, want no fit", got)
	}
}
