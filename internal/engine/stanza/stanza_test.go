package stanza

import (
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/internal/engine/lines"
)

func TestAlike(t *testing.T) {
	for pair, want := range map[string]bool{
		"  name: web|  name: worker\r\n":                true,
		"Host db1|Host db10":                            true,
		"[program:x]|[program:mail-relay]":              true,
		"  web:|  worker:":                              true,
		"## Set it up|## Take the site down":            true,
		"def f(self):|def g(self):":                     true,
		`"x/a": {|"x/b/c": {`:                           true,
		"host web { alias: web }|host db { alias: db }": true,
		`Id "proxy"|Id "chat (old)"`:                    true,
		`log("done")|log("a (b)")`:                      false,
		"cpu1: core@1 {|cpu2: core@20 {":                true,
		`name: web|name: "api"`:                         true,
		`'web': {|"api": {`:                             true,
		`name: web|name: "web"`:                         false,
		"Host db1|Host db1\n":                           false,
		"  web:|    worker:":                            false,
		"a=1|b=2":                                       false,
		"daily|weekly":                                  false,
		"listen 443;|server_name shop;":                 false,
		"<scope>a</scope>|<type>a</type>x":              false,
	} {
		a, b, _ := strings.Cut(pair, "|")
		if Alike([]byte(a), []byte(b)) != want || Alike([]byte(b), []byte(a)) != want {
			t.Errorf("%q and %q: want %v", a, b, want)
		}
	}
}

func text(all []string) *lines.Table { return lines.NewTable([]byte(strings.Join(all, ""))) }

func TestNamedBoundsItsStanza(t *testing.T) {
	for _, c := range []struct {
		stanza string
		name   int
	}{
		{"[NAME]|port=1|tls=on|", 0},
		{"[[package]]|name = NAME|version = 1||", 1},
		{"BEGIN:EVENT|length=1|UID:NAME|END:EVENT|", 2},
		{"[Peer]|mtu=1|key=NAME|", 2},
		{"#title=News|http://tv/NAME|", 1},
		{"kind: Pod|metadata:|  name: NAME|spec:|  count: 1|---|", 2},
		{"  {|    \"on\": 1,|    \"name\": \"NAME\"|  },|", 2},
		{"- action: keep|  labels:|    a: b|  target: NAME|", 3},
		{"<user>|  <quota>1</quota>|  <login>NAME</login>|</user>|", 2},
	} {
		var all []string
		for _, name := range []string{"web", "db", "mail"} {
			all = append(all, strings.SplitAfter(strings.NewReplacer("NAME", name, "|", "\n").Replace(c.stanza), "\n")...)
			all = all[:len(all)-1]
		}
		n := len(all) / 3
		for i := range all {
			s, ok := Named(text(all), i, nil)
			if start := i / n * n; ok != (i%n == c.name) || ok && (s.Start != start || s.End != start+n) {
				t.Errorf("%q, line %d: got %+v, %v", c.stanza, i, s, ok)
			}
		}
	}
}

func TestStanzaEndsWhereTheNextOpens(t *testing.T) {
	item := func(kind, dir string) string { return "- kind: " + kind + "\n  dir: " + dir + "\n  daily: on\n" }
	// The last item has a name that is not of the family.
	all := text(strings.SplitAfter(item("npm", "ui")+item("npm", "docs")+item("docker", `"/"`), "\n"))
	if s, ok := Named(all, 4, nil); !ok || s.Start != 3 || s.End != 6 {
		t.Errorf("got %+v, %v; want lines 3 up to 6", s, ok)
	}
}
