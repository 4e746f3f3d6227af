package apply_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/mkpatch/mkpatch/apply"
	"github.com/mkpatch/mkpatch/patch"
)

// In these files the stanzas lie within stanzas, and the inner names come again. Each
// target has only places that look like the hunk's own, or that one with a new neighbour.
func TestStanzasWithinStanzas(t *testing.T) {
	container := func(name, more string) string {
		return "      - name: " + name + "|        image: base|        resources:|          limits:|            cpu: 1|            memory: 2|" + more
	}
	const workDir = "        dir: /srv|"
	app, sidecar := container("app", ""), container("sidecar", "")
	deployment := func(name string, containers ...string) string {
		return "kind: Deployment|metadata:|  name: " + name + "|spec:|  template:|    containers:|" + strings.Join(containers, "") + "    restart: always|---|"
	}
	mail := deployment("mail", container("app", workDir), sidecar)
	step := func(title, minutes string) string {
		return "=== " + title + "||Owner:: ops|Window:: night|Approval:: none|Duration:: " + minutes + "||"
	}
	service := func(name string, steps ...string) string {
		return "== The " + name + " service||" + strings.Join(steps, "")
	}
	deploy, restart := step("Deploy", "5"), step("Restart", "5")
	others := service("mail", deploy, restart) + service("docs", deploy, restart)
	route := func(name, more string) string {
		return "  - prefix: " + name + "|    timeout: 60|    cluster: blue|" + more
	}
	listener := func(name string, routes ...string) string { return name + ":|" + strings.Join(routes, "") }
	v1, v2, static := route("/v1", ""), route("/v2", ""), route("/static", "")
	rest := listener("b", v1, v2, static) + listener("c", v1, v2, static) + listener("d", v1, v2, static)
	for _, c := range []struct{ name, old, new, target string }{
		{
			name: "the outer name is no parent", old: mail + deployment("api", container("app", workDir), sidecar, container("log", "")),
			new: mail + deployment("api", app, sidecar, container("log", "")), target: mail,
		},
		{
			name: "the inner stanza is gone", old: mail + deployment("api", app, sidecar), new: mail + deployment("api", container("app", workDir), sidecar),
			target: mail + deployment("api", sidecar),
		},
		{
			name: "a sibling has taken its lines", old: mail + deployment("api", app, sidecar), new: mail + deployment("api", app, container("sidecar", workDir)),
			target: mail + deployment("api", app, sidecar, container("log", "")),
		},
		{
			name: "its section is gone", old: others + service("auth", deploy, restart) + service("web", deploy),
			new: others + service("auth", deploy, step("Restart", "9")) + service("web", deploy), target: others + service("auth", deploy) + service("web", deploy),
		},
		{
			name: "the route to remove has gained a line", old: listener("a", v1, v2, static) + rest, new: listener("a", v1, static) + rest,
			target: listener("a", v1, route("/v2", "    websocket: on|"), static) + rest,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			text := strings.NewReplacer("|", "\n").Replace
			p, err := patch.Diff(t.Context(), "old", "new", []byte(text(c.old)), []byte(text(c.new)), nil)
			if err != nil {
				t.Fatal(err)
			}
			if got, err := apply.Text("\n"+text(c.old), p.String()); got != "\n"+text(c.new) {
				t.Errorf("at an offset: %v\n%s\ngives\n%s", err, p, got)
			}
			got, err := apply.Text(text(c.target), p.String())
			if _, refused := errors.AsType[*apply.MisfitError](err); !refused {
				t.Errorf("%v\n%s\ngives\n%s", err, p, got)
			}
		})
	}
}
