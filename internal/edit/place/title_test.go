package place

import (
	"strings"
	"testing"
)

func TestAStanzaAndItsNeighbours(t *testing.T) {
	section := func(name, port string) string { return "[" + name + "]|path = /srv/" + name + "|port = " + port + "||" }
	key := func(name, more string) string {
		return "  " + name + ":|    about: the " + name + "|    type: string|" + more
	}
	group := func(name string, tasks ...string) string {
		text := name + ":|"
		for _, task := range tasks {
			text += "  " + task + ":|    retry: 2|    keep: no|    log: on|"
		}
		return text
	}
	site := func(name, more string) string {
		return "- name: " + name + "|  url: /" + name + "|  logo: " + name + ".png|" + more
	}
	step := func(name string) string { return "  - name: " + name + "|    run: " + name + "|" }
	def := func(name string) string { return "def " + name + "():|    return " + name + "|||" }
	peer := func(name string) string { return "[" + name + "]|type=aor|contacts=1|replace=no||" }
	job := func(when, name string) string {
		return when + " * * deploy /opt/jobs/" + name + ".sh >>/var/log/" + name + ".log|"
	}
	web, mail, db := section("web", "80"), section("mail", "25"), section("db", "5432")
	const (
		debug   = "| - name: web|   url: /web|   logo: web.png|+  debug: on| - name: mail|   url: /mail|   logo: mail.png"
		dropDB  = "| path = /srv/mail| port = 25| |-[db]|-path = /srv/db|-port = 5432|-| [wiki]| path = /srv/wiki| port = 81"
		weigh   = "properties:|       Who logs in,|       as the server|       knows them.|-    type: string|+    type: number| |   zone:|     about: the zone"
		retype  = "|     type: string|   user:|     about: the user|-    type: string|+    type: number|   zone:|     about: the zone|     type: string"
		qualify = "| type=aor| contacts=1| replace=no|+qualify=60| | [last]| kind=end"
	)
	debugged := site("web", "  debug: on|")
	for _, c := range []hunkCase{
		{name: "the next stanza is gone", file: site("web", "") + site("db", "") + site("wiki", ""), hunk: debug, state: Fits, want: debugged + site("db", "") + site("wiki", "")},
		{name: "its stanza has moved to the end", file: site("mail", "") + site("db", "") + site("web", ""), hunk: debug, state: Fits, want: site("mail", "") + site("db", "") + debugged},
		{name: "so, on a second run", file: site("mail", "") + site("db", "") + debugged, hunk: debug, state: Present},
		{name: "its stanza has a new last line", file: site("web", "  tls: on|") + site("db", ""), hunk: debug},
		{
			name: "a call is no title", start: 20,
			file: "EVENT(idle,|\tfields(|\t\tint(usage)|\t),||\tassign(|\t\tset(name, dev);|\t\te->flags = flags;|\t\te->usage = usage;|\t\te->depth = depth;|\t),|);|",
			hunk: "| \t),| | \tassign(|-\t\tset(name, dev);|+\t\tset(name);| \t\te->ip = ip;| \t\te->ret = ret;| \t),",
		},
		{name: "the stanza to remove has another after it", file: mail + db + web, start: 1, hunk: dropDB, state: Fits, want: mail + web},
		{name: "one of two equal stanzas has been removed", file: web + db + section("x", "1") + mail + section("y", "2"), start: 1, hunk: dropDB},
		{
			name: "so, and the other stood next to it", file: "#|" + web + db + mail, start: 5, state: Ambiguous,
			hunk: "| path = /srv/db| port = 5432| |-[db]|-path = /srv/db|-port = 5432|-| [mail]| path = /srv/mail| port = 25",
		},
		{
			name: "its stanza is gone, and another list has a namesake", start: 3,
			file: "build:|" + step("fetch") + step("make") + "test:|" + step("pull") + step("setup") + step("check"),
			hunk: "|   - name: fetch|     run: fetch|   - name: setup|-    run: setup|+    run: setup -v|   - name: make|     run: make| test:",
		},
		{
			name: "the function to remove has a new decorator", file: def("load") + "@cached|" + def("old") + def("save"), start: 1,
			hunk: "|     return load| | |-def old():|-    return old|-|-| def save():|     return save| ",
		},
		{
			name: "the stanza to remove has a new line after a blank one", file: "all:|" + step("web") + step("db") + "|    init: yes|" + step("mail"),
			hunk: "| all:|   - name: web|     run: web|-  - name: db|-    run: db|   - name: mail|     run: mail",
		},
		{
			name: "its stanza has been renamed", file: web + strings.Replace(db, "[db]", "[pg]", 1) + mail, start: 4,
			hunk: "| [db]| path = /srv/db| port = 5432|+debug = on| | [mail]| path = /srv/mail",
		},
		{
			name: "the line to remove has left its block", file: "a = 1|if x:|    start(x)|    finish(x)|trace(x)|b = 2|return b|", state: Remains,
			hunk: "| a = 1| if x:|     start(x)|-    trace(x)|     finish(x)| b = 2| return b",
		},
		{
			name: "the stanza to remove has a new comment", file: strings.Replace(group("ci", "lint", "test"), "  lint", "  # for billing|  lint", 1) + group("cd", "pack"),
			hunk: "ci:| ci:|-  lint:|-    retry: 2|-    keep: no|-    log: on|   test:|     retry: 2|     keep: no",
		},
		{
			name: "a short stanza to remove has moved", file: "id: led|title: LED|keys:|  reg:|    max: 1||  pin:|    max: 2||  $kind:|    const: led|",
			hunk: "| id: led| title: LED| keys:|-  $kind:|-    const: led|-|   reg:|     max: 1| ", unhashed: true, state: Remains,
		},
		{
			name: "it was edited, and another list has its name too", start: 2,
			file: group("ci", "lint", "test") + strings.Replace(group("cd", "pack"), "cd:|", "cd:|  ship:|    retry: 2|    keep: no|    log: on|", 1) + "  lint:|    retry: 9|    keep: no|    log: on|",
			hunk: "cd:|     retry: 2|     keep: no|     log: on|-  lint:|-    retry: 2|-    keep: no|-    log: on|   pack:|     retry: 2|     keep: no", state: Remains,
		},
		{name: "its stanza is gone, and the one before ends alike", file: "properties:|" + key("port", "|") + key("host", "|") + key("zone", "|") + "required:|  - host|", start: 11, hunk: weigh},
		{
			name: "the next stanza has the line that it adds", start: 3, hunk: retype, state: Fits,
			file: "properties:|" + key("host", "") + key("user", "") + "  port:|    type: number|" + key("zone", ""),
			want: "properties:|" + key("host", "") + "  user:|    about: the user|    type: number|  port:|    type: number|" + key("zone", ""),
		},
		{name: "a new stanza after its own ends alike", file: peer("one") + peer("two") + "[last]|kind=end|", start: 1, hunk: qualify, state: Ambiguous},
		{
			name: "its heading is a stanza that the context leaves", file: "services:|  app:|    image: app||volumes:|  data:|  logs:|    size: 1||secrets:|  key:|    file: a|", start: 9,
			hunk: "volumes:| configs:|   page:|     file: a|+    mode: 600| | secrets:|   key:",
		},
		{
			name: "the record before it has another time", start: 0, state: Fits,
			file: job("0 1 *", "a") + job("0 2 *", "b") + job("*/15 * *", "c") + job("0 4 *", "d") + job("0 5 *", "e"),
			hunk: "| " + job("0 1 *", "a") + " " + job("0 2 *", "b") + " " + job("0 3 *", "c") + "-" + job("0 4 *", "d") + "+" + job("9 4 *", "d") + " " + strings.TrimSuffix(job("0 5 *", "e"), "|"),
			want: job("0 1 *", "a") + job("0 2 *", "b") + job("*/15 * *", "c") + job("9 4 *", "d") + job("0 5 *", "e"),
		},
	} {
		t.Run(c.name, c.check)
	}
}
