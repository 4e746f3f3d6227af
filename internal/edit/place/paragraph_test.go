package place

import "testing"

func TestAHunkStaysInItsParagraph(t *testing.T) {
	const body, view = "RETURNS void|AS 'lib'|LANGUAGE C;||", "CREATE VIEW totals|AS query;|"
	const ending = " RETURNS void| AS 'lib'|-LANGUAGE C;|+LANGUAGE sql;| | CREATE VIEW totals| AS query;"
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
