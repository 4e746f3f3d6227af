package patch_test

import (
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/apply"
)

func TestALocalEditDoesNotPassToAnotherStanza(t *testing.T) {
	service := func(name, port, last string) string {
		return name + ":\n  image: app\n  port: " + port + "\n  user: www\n  tls: on\n  log: on\n  gzip: on\n  retry: 3\n  cpu: 1\n  memory: " + last + "\n"
	}
	web, api, db := service("web", "80", "1G"), service("api", "80", "1G"), service("db", "80", "1G")
	def := func(stanza string) string {
		return "def " + strings.Replace(stanza, ":", "():", 1) + "  a()\n  b()\n  c()\n"
	}
	head := strings.Repeat("#\n", 40)
	edited := func(stanza string) string { return strings.Replace(stanza, "1G", "8G", 1) }
	for _, c := range []struct{ name, old, new, local string }{
		{"two stanzas change places", web + api + db, api + web + db, edited(web) + api + db},
		{"so, and the second is edited", web + api + db, api + web + db, web + edited(api) + db},
		{"two functions change places", def(web) + def(api) + def(db), def(api) + def(web) + def(db), def(edited(web)) + def(api) + def(db)},
		{"one goes, and another is new", web + api + db, web + db + service("mail", "80", "1G"), web + api + edited(db)},
		{"one is edited, and a new one follows it", web + db, "web:\n  image: app\n  port: 81\n  user: root\n" + service("api", "80", "1G") + db, edited(web) + db},
	} {
		t.Run(c.name, func(t *testing.T) {
			text := written(t, diffTexts(t, head+c.old, head+c.new, nil))
			if got, err := apply.Text("# Moved down.\n"+head+c.old, text); got != "# Moved down.\n"+head+c.new {
				t.Errorf("with an offset: %v\n%s", err, got)
			}
			// A diff that keeps each stanza whole may take the edit along.
			got, err := apply.Text(head+c.local, text)
			if owner := ownerOf(got, "8G"); err == nil && owner != ownerOf(c.local, "8G") {
				t.Errorf("the edit has passed to %s\n%s", owner, text)
			}
		})
	}
}

// ownerOf returns the last line at the margin above a value.
func ownerOf(text, value string) (name string) {
	above, _, _ := strings.Cut(text, value)
	for line := range strings.Lines(above) {
		if line[0] != ' ' {
			name = line
		}
	}
	return name
}

func TestARenamedStanzaKeepsItsLocalEdits(t *testing.T) {
	const body = ":\n  image: app\n  port: 80\n  user: www\n  tls: on\n  memory: 1G\n"
	text := written(t, diffTexts(t, "web"+body+"api"+body, "site"+body+"api"+body, nil))
	local := strings.Replace(body, "1G", "8G", 1)
	if got, err := apply.Text("web"+local+"api"+body, text); got != "site"+local+"api"+body {
		t.Errorf("%v\n%s", err, got)
	}
}
