package place

import (
	"strings"
	"testing"
)

func TestAHunkStaysInItsParagraph(t *testing.T) {
	const body, view = "RETURNS void|AS 'lib'|LANGUAGE C;||", "CREATE VIEW totals|AS query;|"
	const ending = " RETURNS void| AS 'lib'|-LANGUAGE C;|+LANGUAGE sql;| | CREATE VIEW totals| AS query;"
	const host = "User deploy|Port 22|Compression yes|"
	rule := func(bus, name, id string) string {
		return "BUS==" + bus + ", ATTR{name}==" + name + ", ID==" + id + "|MODE=0660|GROUP=dev|OWNER=root|TAG=seat||"
	}
	for _, c := range []hunkCase{
		{
			name: "its function is gone, and the one above has other parameters", start: 5, state: Missing,
			file: "CREATE FUNCTION open()|" + body + view,
			hunk: "| CREATE FUNCTION check(text, oid)|" + ending,
		},
		{
			name: "only its heading names that function", start: 6, state: Missing,
			file: "CREATE FUNCTION open()|" + body + view,
			hunk: "CREATE FUNCTION check(text, oid)|" + ending,
		},
		{
			name: "a comment stands above the other function", start: 6, state: Missing,
			file: "-- Opens it.|CREATE FUNCTION open()|" + body + view,
			hunk: "| CREATE FUNCTION check(text, oid)|" + ending,
		},
		{
			name: "its function is gone, and a namesake has its new line", start: 3, state: Missing,
			file: "CREATE VIEW v;||CREATE FUNCTION page(text, text)|RETURNS bytea|AS 'fork'|LANGUAGE C;||CREATE VIEW w;|",
			hunk: "| | CREATE FUNCTION page(text)| RETURNS bytea|-AS 'main'|+AS 'fork'| LANGUAGE C;| | CREATE FUNCTION page(text, text)",
		},
		{
			name: "its section is gone, and one of another form has its lines", start: 5, state: Missing,
			file: "[core]|log = on|tls = on|size = 1||[user]|name = a|",
			hunk: "| [remote \"origin\"]| log = on| tls = on|-size = 1|+size = 2| | [user]| name = a",
		},
		{
			name: "its call is gone, and one with another text has its lines", start: 5, state: Missing,
			file: "p = add(\"users\")|p.flag()||p = add(\"mail\", help=1)|p.force()|p.quiet()|p.out()|p.default(1)|",
			hunk: "p = add(\"items\")| p.force()| p.quiet()| p.out()|-p.default(1)|+p.default(2)",
		},
		{
			name: "its keyword starts with a sign", start: 0, state: Missing,
			file: "%files -n libmail|%license A|%doc B|%doc C||%files tools|%doc D|",
			hunk: "| %files billing -f billing.lang| %license A| %doc B|+%doc NEW| %doc C| | %files tools",
		},
		{
			name: "a new sibling of another form follows its stanza, and ends as that does", start: 1, state: Fits,
			file: "Host report|" + host + "|Match user backup|" + host + "|Host queue|" + host + "|Host media|" + host,
			hunk: "Host report| User deploy| Port 22| Compression yes|+Timeout 5| | Host queue| User deploy",
			want: "Host report|" + host + "Timeout 5||Match user backup|" + host + "|Host queue|" + host + "|Host media|" + host,
		},
		{
			name: "its top stands higher up, and a sibling has come in after its stanza", start: 6, state: Fits,
			file: rule("usb", "items", "1") + rule("usb", "mail", "22") + rule("tty", "report", "3"),
			hunk: "BUS==usb, ATTR{name}==items, ID==1| BUS==usb, ATTR{name}==items, ID==1| MODE=0660| GROUP=dev|-OWNER=root|+OWNER=app| TAG=seat| | BUS==tty, ATTR{name}==report, ID==3",
			want: strings.Replace(rule("usb", "items", "1"), "root", "app", 1) + rule("usb", "mail", "22") + rule("tty", "report", "3"),
		},
		{
			name: "its top is edited, but is no name, since others have it too", start: 0, state: Fits,
			file: "Types: deb deb-src|URIs: /one|Suites: old||Types: deb|URIs: /two||Types: deb|URIs: /three|",
			hunk: "| Types: deb| URIs: /one|-Suites: old|+Suites: new| | Types: deb| URIs: /two",
			want: "Types: deb deb-src|URIs: /one|Suites: new||Types: deb|URIs: /two||Types: deb|URIs: /three|",
		},
		{
			name: "its function has changed places with a namesake", start: 6, state: Fits,
			file: "CREATE FUNCTION run (text)|" + body + "CREATE FUNCTION run (text, int)|" + body + view,
			hunk: "CREATE FUNCTION run (text)|" + ending,
			want: "CREATE FUNCTION run (text)|RETURNS void|AS 'lib'|LANGUAGE sql;||CREATE FUNCTION run (text, int)|" + body + view,
		},
		{
			name: "the first entry of its list is edited, and others start with the same number", start: 0, state: Fits,
			file: "10.9.6.92 sage|10.8.4.8 alpha|10.4.9.1 grove|10.9.5.1 bravo||10.1.1.1 oak|",
			hunk: "| 10.9.6.92 yarrow| 10.8.4.8 alpha|-10.4.9.1 grove| 10.9.5.1 bravo| | 10.1.1.1 oak",
			want: "10.9.6.92 sage|10.8.4.8 alpha|10.9.5.1 bravo||10.1.1.1 oak|",
		},
		{
			name: "its function has got another parameter", start: 0, state: Fits,
			file: "CREATE FUNCTION check(text, oid, int)|" + body + view,
			hunk: "| CREATE FUNCTION check(text, oid)|" + ending,
			want: "CREATE FUNCTION check(text, oid, int)|RETURNS void|AS 'lib'|LANGUAGE sql;||" + view,
		},
		{
			name: "its heading names the function, so the line next to the change may differ", start: 6, state: Fits,
			file: "CREATE FUNCTION open()|" + body + "CREATE FUNCTION check(text, oid)|RETURNS void|AS 'other'|LANGUAGE C;||" + view,
			hunk: "CREATE FUNCTION check(text, oid)|" + ending,
			want: "CREATE FUNCTION open()|" + body + "CREATE FUNCTION check(text, oid)|RETURNS void|AS 'other'|LANGUAGE sql;||" + view,
		},
	} {
		t.Run(c.name, c.check)
	}
}
